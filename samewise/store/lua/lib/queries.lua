-- Queries and the queue. An offer is {pair, left, right, oracle, cost, alike?}; a query is an offer handed out.
-- `alike` lists a few sure members of the left item's cluster, which a grid shows beside it.

local EXPIRIES_AT_ONCE = 1000
local MOST_RETURNED = 1000
local FRONT = 0

-- The ids and the positions name the same pair; `pair` is the same for both orders.
local function pair_of(left, right)
  local found = redis.call('HMGET', key.positions, left, right)
  local a, b = tonumber(found[1]), tonumber(found[2])
  -- Positions past the count belong to an upload that has not been committed.
  if not a or a >= number('items') then return nil, left end
  if not b or b >= number('items') then return nil, right end
  return a < b and found[1] .. ':' .. found[2] or found[2] .. ':' .. found[1]
end

-- The queue is sorted as text: the quoted oracle, the rank, then the offer. Each oracle has its own range.
local function enqueue(offer, rank)
  local member = string.format('%s%09d%s', cjson.encode(offer.oracle), rank, cjson.encode(offer))
  redis.call('ZADD', key.queue, 0, member)
end

-- The pattern cannot match within the oracle's name, where a quote has a backslash before it.
local function offer_in(member)
  return cjson.decode(string.sub(member, string.find(member, '"%d%d%d%d%d%d%d%d%d{"%a') + 10))
end

local function offer_of(query)
  return {
    pair = query.pair, left = query.left, right = query.right, oracle = query.oracle, cost = query.cost,
    alike = query.alike,
  }
end

-- Puts a pair first in the queue, and keeps it there over the rounds until someone takes it.
local function hand_back(query)
  -- A second asking is for its annotator alone, and is worked out afresh when they come back.
  if query.again then return end
  local offer = offer_of(query)
  enqueue(offer, FRONT)
  if redis.call('HLEN', key.returned) < MOST_RETURNED then
    redis.call('HSET', key.returned, offer.pair, cjson.encode(offer))
  end
end

-- A round under way chose its pairs without knowing that this one has been leased or answered.
local function mark_taken(pair)
  redis.call('HDEL', key.returned, pair)
  if project.lock then redis.call('SADD', key.taken, pair) end
end

local function load_query(id)
  local stored = redis.call('HGET', key.queries, id)
  return stored and cjson.decode(stored)
end

local function save_query(query)
  redis.call('HSET', key.queries, query.id, cjson.encode(query))
end

-- `request` is {annotator, duration?, pooled?, again?}.
local function start_lease(offer, id, request)
  local query, annotator, duration = offer_of(offer), request.annotator, request.duration or number('lease_duration')
  query.id, query.annotator, query.pooled, query.state = id, annotator, request.pooled, 'leased'
  query.again = request.again
  query.leased_at, query.duration, query.expires_at = now, duration, now + duration
  save_query(query)
  reserve(query.oracle, tonumber(query.cost))
  redis.call('ZADD', key.leases, digits(query.expires_at), id)
  redis.call('HSET', key.out, query.pair, query.oracle)
  increment(key.annotators, 'leases:' .. annotator, 1)
  mark_taken(query.pair)
  add('leases_granted', 1)
  wake(duration)
  return query
end

-- The caller settles the reservation and saves the query.
local function end_lease(query)
  redis.call('ZREM', key.leases, query.id)
  redis.call('HDEL', key.out, query.pair)
  increment(key.annotators, 'leases:' .. query.annotator, -1)
  if redis.call('HDEL', key.annotators, 'full:' .. query.annotator) == 1 then tell_waiting() end
end

local function expire_leases()
  local expired = redis.call('ZRANGEBYSCORE', key.leases, '-inf', digits(now), 'LIMIT', 0, EXPIRIES_AT_ONCE)
  for _, id in ipairs(expired) do
    local query = load_query(id)
    end_lease(query)
    query.state = 'expired'
    save_query(query)
    reserve(query.oracle, -tonumber(query.cost))
    hand_back(query)
  end
  if #expired > 0 then
    add('leases_expired', #expired)
    reopen(number('settle'))
    tell_waiting()
  end
end

local function with_items(query)
  local positions = redis.call('HMGET', key.positions, query.left, query.right, unpack(query.alike or {}))
  query.items = redis.call('HMGET', key.items, unpack(positions))
  return query
end

-- `marks` counts an annotator's answers to a pair, and notes the pairs that they skipped.
local function mark(kind, pair, annotator)
  return kind .. ':' .. pair .. ':' .. annotator
end
