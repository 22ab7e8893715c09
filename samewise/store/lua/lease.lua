-- Hands an annotator the first queued pairs that they may take, and reserves their cost.
-- Keys: project queue queries leases out returned taken marks annotators present demand verdicts positions items due
-- Uses: existing wake money queries
-- Arguments: token, annotator, count, wait (if they get nothing), oracle?, duration?,
--   max_answers?, max_held?, pooled?, group? (the most queries in a row that share their left item)
-- Returns: {state, queries, capped, more (whether others who wait for this oracle may find something new)}

local PAGE = 32
-- Pairs that were handed back can lie this far in the queue from the rest of their grid.
local GRID_REACH = 64
-- An annotator still counts as present this long after a request, or after the usual time for an answer.
local LINGER = 5000

local oracle = arg.oracle or project.default_oracle
if not project['cost:' .. oracle] then
  return fail('InvalidInput', 'this project has no oracle ' .. cjson.encode(oracle), 'oracle')
end

local prefix = cjson.encode(oracle)
local function queued_after(start, most)
  return redis.call('ZRANGEBYLEX', key.queue, start, '(' .. prefix .. ':', 'LIMIT', 0, most)
end

local queries = {}
local function next_id() return arg.token .. '-' .. #queries end
local function reply(capped)
  local nothing = state() == 'paused' or (state() == 'running' and #queued_after('[' .. prefix, 1) == 0)
  return cjson.encode({state = state(), queries = queries, capped = capped, more = not nothing})
end

-- The token names the queries, so a second run finds those of the first.
while redis.call('HEXISTS', key.queries, next_id()) == 1 do
  table.insert(queries, with_items(load_query(next_id())))
end
if #queries > 0 or project.paused then return reply(false) end

local refusal = refusal_if_full()
if refusal then return project.stop_reason and reply(false) or refusal end
expire_leases()

local visitor = cjson.encode({oracle, arg.annotator})
local function about(what) return redis.call('HGET', key.annotators, what .. ':' .. arg.annotator) end

local function stay_present()
  local busy = arg.wait
  if #queries > 0 then
    local timed = about('timed')
    busy = math.min(queries[1].duration, timed and 2 * #queries * about('took') / timed or LINGER)
  end
  redis.call('ZADD', key.present, digits(now + busy + LINGER), visitor)
end

local answers_left = (arg.max_answers or math.huge) - (about('answers') or 0)
if answers_left <= 0 or about('discarded') then return reply(true) end
local held = about('leases') or 0
local count = math.min(arg.count, answers_left - held, (arg.max_held or math.huge) - held)
if count <= 0 then
  redis.call('HSET', key.annotators, 'full:' .. arg.annotator, 1)
  stay_present()
  return reply(false)
end

local verdict = redis.call('HGET', key.verdicts, visitor)

local function may_take(offer)
  local marks = redis.call(
    'HMGET', key.marks, mark('skipped', offer.pair, arg.annotator), mark('answered', offer.pair, arg.annotator))
  return not marks[1] and (verdict == 'repeat' or tonumber(marks[2] or 0) == 0)
    and fits(oracle, tonumber(offer.cost))
end

-- Passes the offers that the annotator may take to `visit`, best first, until it returns true.
local function each_offer(visit)
  local after = '[' .. prefix
  repeat
    local page = queued_after(after, PAGE)
    for _, member in ipairs(page) do
      local offer = offer_in(member)
      if redis.call('HEXISTS', key.out, offer.pair) == 1 then
        redis.call('ZREM', key.queue, member)
      elseif may_take(offer) and visit(offer, member) then
        return
      end
      after = '(' .. member
    end
  until #page < PAGE
end

local function take(offer, member)
  redis.call('ZREM', key.queue, member)
  table.insert(queries, with_items(start_lease(offer, next_id(), arg)))
  return #queries == count
end

-- Takes one run for each left item. Only the first run may be cut short to fit the count.
local function take_grids(group)
  local grids, grid_of, pairs_seen, seen = {}, {}, {}, 0
  each_offer(function(offer, member)
    if not grid_of[offer.left] then
      grid_of[offer.left] = {}
      table.insert(grids, grid_of[offer.left])
    end
    local grid = grid_of[offer.left]
    if #grid == group or pairs_seen[offer.pair] then return false end
    table.insert(grid, {offer, member})
    pairs_seen[offer.pair], seen = true, seen + 1
    return seen >= count + GRID_REACH
  end)
  for _, grid in ipairs(grids) do
    if #queries > 0 and #queries + #grid > count then return end
    for _, entry in ipairs(grid) do
      if fits(oracle, tonumber(entry[1].cost)) and take(unpack(entry)) then return end
    end
  end
end

local group = arg.group or 1
if group == 1 then
  redis.call('HDEL', key.demand, 'group:' .. visitor)
  each_offer(take)
else
  redis.call('HSET', key.demand, 'group:' .. visitor, group)
  -- A queue of single pairs would make poor screens, so the annotator waits for a round that knows better.
  if number('queued_group') >= group or project.stop_reason then take_grids(group) else verdict = nil end
end

-- A project that ended on skipped pairs keeps them queued, and goes on if a newcomer takes one.
if #queries > 0 then unset('stop_reason') end
if project.stop_reason then return reply(false) end

stay_present()
if #queries < count then redis.call('HSET', key.demand, visitor, count) else redis.call('HDEL', key.demand, visitor) end
-- If the last round found nothing for this annotator, nor would the next: wait for something to change.
if #queries == 0 and verdict ~= 'idle' then wake(0) end
if #queries > 0 and redis.call('ZCARD', key.queue) <= number('low_water') then wake(0) end
return reply(false)
