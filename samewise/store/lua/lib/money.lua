-- Money, in billionths. The project and each oracle have `limit`, `spent` and `room`, which is the limit less
-- what is spent or reserved. Only HINCRBY adds them up: a Lua number holds one cost exactly, but not a total.

local function fits(oracle, cost)
  return number('room') >= cost and number('room:' .. oracle) >= cost
end

local function reserve(oracle, cost)
  if cost == 0 then return end
  add('room', -cost)
  add('room:' .. oracle, -cost)
end

-- Turns `reserved` into a spend of `cost`. A negative cost is a refund.
local function spend(oracle, cost, reserved)
  reserve(oracle, cost - reserved)
  add('spent', cost)
  add('spent:' .. oracle, cost)
end
