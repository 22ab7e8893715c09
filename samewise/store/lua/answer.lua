-- Appends answers to the log and charges for them.
-- Keys: project log queries leases out returned taken marks annotators receipts undone positions histograms due
-- Uses: existing wake money queries histogram log last_word
-- Arguments: answers [{value, cost?, key?, annotator?, and query or left, right, oracle?}], token?, annotator?
--   Answers with neither a query nor a key need the token, by which a second run is known.
-- Returns: {accepted, duplicates, refused = [{index, reason}], repeated? (the indexes of the duplicates)}

local earlier = arg.token and redis.call('HGET', key.receipts, 'request:' .. arg.token)
if earlier then return earlier end

for _, answer in ipairs(arg.annotator and arg.answers or {}) do
  local query = answer.query and load_query(answer.query)
  if not answer.query or (query and query.annotator ~= arg.annotator) then
    return fail('NotYours', 'Only queries that were handed to this annotator can be answered.')
  end
end

-- An answer to a query has been paid for, and there can be no more of them than were handed out.
local all_asked = true
for _, answer in ipairs(arg.answers) do all_asked = all_asked and answer.query end
local refusal = not all_asked and refusal_if_full()
if refusal then return refusal end
go_on_if_full()

local function record(answer, about, cost, reserved)
  local paid = digits(cost)
  return append('answer', {
    left = about.left, right = about.right, value = answer.value, oracle = about.oracle, cost = paid,
    price = about.cost ~= paid and about.cost or nil,
    -- A pooled query was passed on by its holder, and only the answer says to whom.
    annotator = (about.pooled and answer or about).annotator,
    query = answer.query, key = answer.key, took = about.leased_at and math.max(now - about.leased_at, 0),
  }, about.pair, reserved)
end

local ended_a_lease = false

local function answer_lease(answer, query)
  local reserved = tonumber(query.cost)
  local cost = tonumber(answer.cost) or reserved
  -- An answer to a live lease is always accepted, and the budget always holds.
  if cost > reserved and not fits(query.oracle, cost - reserved) then cost = reserved end
  end_lease(query)
  ended_a_lease = true
  return record(answer, query, cost, reserved)
end

-- A late or unasked answer has no reservation. Returns the entry's id, or nil and why not.
local function answer_unreserved(answer, about)
  local price = project['cost:' .. about.oracle]
  if not price then return nil, 'unknown oracle ' .. cjson.encode(about.oracle) end
  local cost = tonumber(answer.cost or about.cost or price)
  if number('room') < cost then return nil, 'the budget has no room for this answer' end
  if not fits(about.oracle, cost) then return nil, 'the cap of this oracle has no room for this answer' end
  mark_taken(about.pair)
  return record(answer, about, cost, 0)
end

local function answer_again(answer, query)
  local cost = replace_first_answers(query)
  if query.state == 'leased' then end_lease(query) end
  if not cost then return nil, 'the answer that it was to replace has been undone' end
  mark_taken(query.pair)
  local id = record(answer, query, cost, 0)
  -- An undo shows the reason once more.
  local answered = load_query(query.id)
  answered.reason = query.again.reason
  save_query(answered)
  return id
end

local function take(answer)
  if answer.key and redis.call('HEXISTS', key.receipts, 'key:' .. answer.key) == 1 then return end
  if not answer.query then
    local pair, unknown = pair_of(answer.left, answer.right)
    if not pair then return nil, 'unknown item ' .. cjson.encode(unknown) end
    return answer_unreserved(answer, {
      pair = pair, left = answer.left, right = answer.right, annotator = answer.annotator,
      oracle = answer.oracle or project.default_oracle,
    })
  end
  local query = load_query(answer.query)
  if not query then return nil, 'unknown query ' .. cjson.encode(answer.query) end
  if query.answer then return end
  if query.again then return answer_again(answer, query) end
  if query.state == 'leased' then return answer_lease(answer, query) end
  return answer_unreserved(answer, query)
end

local receipt = {accepted = 0, duplicates = 0, refused = {}}
summing(function()
  for index, answer in ipairs(arg.answers) do
    local id, reason = take(answer)
    if id then
      receipt.accepted = receipt.accepted + 1
    elseif reason then
      table.insert(receipt.refused, {index = index - 1, reason = reason})
    else
      receipt.duplicates = receipt.duplicates + 1
      receipt.repeated = receipt.repeated or {}
      table.insert(receipt.repeated, index - 1)
    end
  end
end)

local reply = cjson.encode(receipt)
if receipt.accepted > 0 then
  if arg.token then redis.call('HSET', key.receipts, 'request:' .. arg.token, reply) end
  local unfolded = number('accepted') - number('accepted_folded')
  local was_the_last = ended_a_lease and project.dry and redis.call('EXISTS', key.leases) == 0
  reopen((was_the_last or unfolded >= number('fold_every')) and 0 or number('settle'))
end
return reply
