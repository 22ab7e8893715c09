-- The log. Entry n has the stream id n-0 and one field: its kind, holding JSON.
-- Counts and indexes change only by an entry's effect, so replaying the log rebuilds them all.

local effects = {}

local function count_answer(entry, pair, step)
  if not entry.annotator then return end
  redis.call('HINCRBY', key.marks, mark('answered', pair, entry.annotator), step)
  increment(key.annotators, 'answers:' .. entry.annotator, step)
end

function effects.answer(entry, id, pair, reserved)
  spend(entry.oracle, tonumber(entry.cost), reserved or 0)
  add('accepted', 1)
  count_answer(entry, pair, 1)
  if entry.key then redis.call('HSET', key.receipts, 'key:' .. entry.key, digits(id)) end
  -- The log has the rest of the query, and this record is kept for good.
  if entry.query then save_query({id = entry.query, annotator = entry.annotator, state = 'answered', answer = id}) end
  if entry.took then observe('answer', entry.took) end
  if entry.took and entry.annotator then
    increment(key.annotators, 'timed:' .. entry.annotator, 1)
    increment(key.annotators, 'took:' .. entry.annotator, entry.took)
  end
end

function effects.undo(entry, _, pair)
  spend(entry.oracle, -tonumber(entry.cost), 0)
  add('undone', 1)
  count_answer(entry, pair, -1)
  redis.call('HSET', key.undone, digits(entry.answer), entry.query or '')
end

function effects.skip(entry, _, pair)
  redis.call('HSET', key.marks, mark('skipped', pair, entry.annotator), 1)
  add('leases_skipped', 1)
end

function effects.charge(entry)
  spend(entry.oracle, tonumber(entry.cost), 0)
end

function effects.discard(entry)
  redis.call('HSET', key.annotators, 'discarded:' .. entry.annotator, 1)
end

function effects.restore(entry)
  redis.call('HDEL', key.annotators, 'discarded:' .. entry.annotator)
end

function effects.correction(entry, id)
  redis.call('HSET', key.corrections, digits(id), cjson.encode(entry))
  add('corrected', 1)
end

function effects.retraction(entry)
  redis.call('HDEL', key.corrections, digits(entry.correction))
  add('corrected', 1)
end

-- `pair` is that of the entry's items, and `reserved` what a lease had set aside for it.
local function append(kind, entry, pair, reserved)
  entry.at = entry.at or now
  local id = add('entries', 1)
  redis.call('XADD', key.log, digits(id) .. '-0', kind, cjson.encode(entry))
  effects[kind](entry, id, pair, reserved)
  return id
end

local function read_entry(id)
  local found = redis.call('XRANGE', key.log, digits(id) .. '-0', digits(id) .. '-0')[1]
  if found then return found[2][1], cjson.decode(found[2][2]) end
end

-- The entry that takes back `answer`, which is entry `id`.
local function undoing(answer, id)
  return {
    answer = id, left = answer.left, right = answer.right, annotator = answer.annotator,
    oracle = answer.oracle, cost = answer.cost,
  }
end
