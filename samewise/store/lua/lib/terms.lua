-- The settings that scripts act on: {settings, duration, oracle, limits = {suffix: limit}, costs = {oracle: cost}}.
-- An account's suffix is "" for the project and ":NAME" for an oracle.

-- Compares decimal strings, as totals may pass 2^53.
local function less(a, b)
  return #a < #b or (#a == #b and a < b)
end

local function subtract(field, amount)
  if amount == '0' then return end
  redis.call('HINCRBY', key.project, field, string.match(amount, '^%-(.*)') or '-' .. amount)
end

-- What is spent or reserved, exactly. Redis does the subtraction, in a field that is gone again at once.
local function committed(suffix)
  redis.call('HSET', key.project, 'scratch', project['limit' .. suffix] or 0)
  subtract('scratch', project['room' .. suffix] or '0')
  local amount = redis.call('HGET', key.project, 'scratch')
  redis.call('HDEL', key.project, 'scratch')
  return amount
end

local function dropped_oracles(terms)
  local dropped = {}
  for field in pairs(project) do
    local oracle = string.match(field, '^cost:(.*)')
    if oracle and not terms.costs[oracle] then table.insert(dropped, oracle) end
  end
  return dropped
end

local function objection(terms)
  for suffix, limit in pairs(terms.limits) do
    if less(limit, committed(suffix)) then
      local field = suffix == '' and 'budget' or 'oracles.' .. string.sub(suffix, 2) .. '.cap'
      return fail('InvalidInput', 'is below what has been spent or is reserved by leases', 'settings.' .. field)
    end
  end
  for _, oracle in ipairs(dropped_oracles(terms)) do
    if project['spent:' .. oracle] or committed(':' .. oracle) ~= '0' then
      return fail('InvalidInput', cjson.encode(oracle) .. ' has answers or leases, so it must stay', 'settings.oracles')
    end
  end
end

local function apply(terms)
  for _, oracle in ipairs(dropped_oracles(terms)) do
    for _, field in ipairs({'cost:', 'limit:', 'room:'}) do unset(field .. oracle) end
  end
  for suffix, limit in pairs(terms.limits) do
    local used = committed(suffix)
    set('limit' .. suffix, limit)
    redis.call('HSET', key.project, 'room' .. suffix, limit)
    subtract('room' .. suffix, used)
  end
  for oracle, cost in pairs(terms.costs) do set('cost:' .. oracle, cost) end
  set('default_oracle', terms.oracle)
  set('lease_duration', terms.duration)
  redis.call('HSET', key.documents, 'settings', terms.settings)
  add('revision', 1)
end
