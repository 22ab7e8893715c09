-- Asking a pair a second time. The answer, a last word, takes the place and the cost of the first ones, so it needs
-- no budget. In the log it is known by its query's id, and it directly follows the entries that undo the first ones.

local function is_last_word(answer)
  return answer.query and string.sub(answer.query, 1, #AGAIN) == AGAIN
end

local function is_undone(id)
  return redis.call('HEXISTS', key.undone, digits(id)) == 1
end

-- A project has one at a time, as its answer may settle the other pairs.
local function live_second_asking()
  local query = project.asked_again and load_query(project.asked_again)
  return query and query.state == 'leased' and query
end

-- `again` is {value, reason?, replaces (ids of entries)}.
local function ask_again(first, id, again)
  local offer = {pair = first.pair, left = first.left, right = first.right, oracle = first.oracle, cost = '0'}
  set('asked_again', id)
  return start_lease(offer, id, {annotator = first.annotator, again = again})
end

local function withdraw_second_asking(annotator)
  local query = live_second_asking()
  if not query or query.annotator ~= annotator then return end
  end_lease(query)
  query.state = 'released'
  save_query(query)
end

-- Undoes the answers that `query` asks about. Returns what they cost, or nil if none was still in force.
local function replace_first_answers(query)
  local cost
  for _, id in ipairs(query.again.replaces) do
    if not is_undone(id) then
      local undo = undoing(select(2, read_entry(id)), id)
      undo.query = query.id
      append('undo', undo, query.pair)
      cost = (cost or 0) + undo.cost
    end
  end
  return cost
end

-- Logs anew the answers that the last word `id` replaced. Returns what asking again takes.
local function restore_first_answers(last_word, id)
  local again = {replaces = {}, reason = (load_query(last_word.query) or {}).reason}
  for earlier = id - 1, 1, -1 do
    local kind, undo = read_entry(earlier)
    if kind ~= 'undo' or undo.query ~= last_word.query then break end
    local _, first = read_entry(undo.answer)
    again.value = first.value
    table.insert(again.replaces, 1, append('answer', first, last_word.pair))
  end
  return again
end
