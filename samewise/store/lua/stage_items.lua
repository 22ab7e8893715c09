-- Writes one chunk of an upload's items, past the project's item count.
-- Keys: *
-- Uses: staging
-- Arguments: token, offset, ids, items (JSON each); ARGV[3] holds the vectors

if not is_uploader() then return stalled() end

local function forget_abandoned(position)
  local abandoned = redis.call('HGET', key.items, position)
  local id = abandoned and cjson.decode(abandoned).id
  if id and redis.call('HGET', key.positions, id) == position then redis.call('HDEL', key.positions, id) end
end

local first, refusal = number('items') + arg.offset, nil
for i, id in ipairs(arg.ids) do
  local position = first + i - 1
  if (tonumber(redis.call('HGET', key.positions, id)) or position) < position then
    refusal = fail('InvalidInput', 'repeats the id ' .. cjson.encode(id), 'items[' .. (arg.offset + i - 1) .. '].id')
    break
  end
  if project.format then forget_abandoned(digits(position)) end
  redis.call('HSET', key.items, digits(position), arg.items[i])
  redis.call('HSET', key.positions, id, digits(position))
end
if ARGV[3] ~= '' then redis.call('HSET', key.vectors, digits(first), ARGV[3]) end
keep_uploading()
return refusal or 'null'
