-- Replays one chunk of a backup's log into a project that is being restored.
-- Keys: *
-- Uses: staging wake money queries histogram log
-- Arguments: token, items (their count), after (the id before the first entry), entries [[kind, entry]]

if not is_uploader() then return stalled() end
if number('entries') > arg.after then return 'null' end
project.items = arg.items

local function replay(kind, entry)
  if kind == 'undo' then
    local earlier, answer = read_entry(entry.answer)
    if earlier ~= 'answer' or redis.call('HEXISTS', key.undone, digits(entry.answer)) == 1 then return end
    local at, query = entry.at, entry.query
    entry = undoing(answer, entry.answer)
    entry.at, entry.query = at, query
  end
  local pair = entry.left and pair_of(entry.left, entry.right)
  if entry.left and (not pair or entry.left == entry.right) then return end
  if entry.cost and math.abs(number('spent')) + entry.cost > 9e18 then return end
  for _, group in ipairs({'items', 'joins', 'leaves'}) do
    for _, item in ipairs(entry[group] or {}) do
      if not pair_of(item, item) then return end
    end
  end
  return append(kind, entry, pair)
end

-- A refusal may follow writes here, as the upload is then abandoned whole.
local refusal
for _, entry in ipairs(arg.entries) do
  if not replay(entry[1], entry[2]) then
    refusal = fail('InvalidInput', 'entry ' .. (number('entries') + 1) .. ' does not fit the project', 'backup')
    break
  end
end
keep_uploading()
return refusal or 'null'
