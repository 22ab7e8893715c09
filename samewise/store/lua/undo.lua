-- Takes an answer back by a new entry in the log, refunds it, and hands its pair out again.
-- Keys: project log queue queries leases out returned taken marks annotators receipts undone positions items due
-- Uses: existing wake money queries log last_word
-- Arguments: token, one of query, key and answer, annotator? (whose it must be, and who gets the new lease)
-- Returns: the new query, or null

local id = arg.answer or arg.key and tonumber(redis.call('HGET', key.receipts, 'key:' .. arg.key))
if arg.query then
  local query = load_query(arg.query)
  id = query and query.answer
end
local kind, answer = read_entry(id or 0)
if kind ~= 'answer' then return fail('UnknownQuery', 'There is no such answer to undo.') end
if arg.annotator and arg.annotator ~= answer.annotator then
  return fail('NotYours', 'This answer was given by another annotator.')
end

local handed_out = redis.call('HGET', key.undone, digits(id))
if handed_out then
  local query = load_query(handed_out)
  return query and query.state == 'leased' and cjson.encode(with_items(query)) or 'null'
end

local undo = undoing(answer, id)
undo.query = is_last_word(answer) and AGAIN .. arg.token or arg.token .. '-0'
answer.pair = pair_of(answer.left, answer.right)
append('undo', undo, answer.pair)
local again = is_last_word(answer) and restore_first_answers(answer, id)
-- Its reason may have rested on this answer, or its pair may be this very one.
withdraw_second_asking(answer.annotator)
reopen(0)

if redis.call('HEXISTS', key.out, answer.pair) == 1 then return 'null' end
if again then
  if not arg.annotator or not again.value or live_second_asking() then return 'null' end
  return cjson.encode(with_items(ask_again(answer, undo.query, again)))
end
answer.cost = answer.price or answer.cost
if arg.annotator and fits(answer.oracle, tonumber(answer.cost)) then
  return cjson.encode(with_items(start_lease(answer, undo.query, arg)))
end
hand_back(answer)
tell_waiting()
return 'null'
