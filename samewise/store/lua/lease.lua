-- Hands an annotator the first queued pairs that they may take, and reserves their cost.
-- Keys: project queue queries leases out returned taken marks annotators present demand verdicts positions items due
-- Uses: existing wake money queries
-- Arguments: token, annotator, count, wait (if they get nothing), oracle?, duration?,
--   max_answers?, max_held?, pooled?
-- Returns: {state, queries, capped, more (whether others who wait for this oracle may find something new)}

local PAGE = 32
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

local after = '[' .. prefix
repeat
  local page = queued_after(after, PAGE)
  for _, member in ipairs(page) do
    if #queries == count then break end
    local offer = offer_in(member)
    if redis.call('HEXISTS', key.out, offer.pair) == 1 then
      redis.call('ZREM', key.queue, member)
    elseif may_take(offer) then
      redis.call('ZREM', key.queue, member)
      table.insert(queries, with_items(start_lease(offer, next_id(), arg)))
    end
    after = '(' .. member
  end
until #queries == count or #page < PAGE

-- A project that ended on skipped pairs keeps them queued, and goes on if a newcomer takes one.
if #queries > 0 then unset('stop_reason') end
if project.stop_reason then return reply(false) end

stay_present()
if #queries < count then redis.call('HSET', key.demand, visitor, count) else redis.call('HDEL', key.demand, visitor) end
-- If the last round found nothing for this annotator, nor would the next: wait for something to change.
if #queries == 0 and verdict ~= 'idle' then wake(0) end
if #queries > 0 and redis.call('ZCARD', key.queue) <= number('low_water') then wake(0) end
return reply(false)
