-- Writes one chunk of an upload past the project's item count, where no reader looks.
-- Keys: project upload items positions vectors
-- Arguments: token, creating, offset, ids, items (JSON each), dimensions; ARGV[3] holds the vectors
-- Returns: false while another upload is under way

local UPLOAD_TIMEOUT = 15000

if arg.creating and project.format then
  return fail('ProjectExists', 'A project ' .. project_id .. ' already exists.')
elseif not arg.creating and not project.format then
  return fail('UnknownProject', 'There is no project ' .. project_id .. '.')
elseif not arg.creating and arg.dimensions ~= number('dimensions') then
  local wanted = number('dimensions') == 0 and 'no vectors' or 'vectors of ' .. project.dimensions .. ' numbers'
  return fail('InvalidInput', 'the items of this project have ' .. wanted, 'vectors')
end

local uploader = redis.call('GET', key.upload)
if uploader ~= arg.token then
  if arg.offset > 0 then return fail('Conflict', 'The upload stalled, and nothing of it was kept.') end
  if uploader then return 'false' end
  if arg.creating then redis.call('UNLINK', key.items, key.positions, key.vectors) end
end
redis.call('SET', key.upload, arg.token, 'PX', UPLOAD_TIMEOUT)

local function forget_abandoned(position)
  local abandoned = redis.call('HGET', key.items, position)
  local id = abandoned and cjson.decode(abandoned).id
  if id and redis.call('HGET', key.positions, id) == position then redis.call('HDEL', key.positions, id) end
end

local first, refusal = number('items') + arg.offset, nil
for i, id in ipairs(arg.ids) do
  local position = first + i - 1
  if (tonumber(redis.call('HGET', key.positions, id)) or position) < position then
    local field = 'items[' .. (arg.offset + i - 1) .. '].id'
    refusal = fail('InvalidInput', 'repeats the id ' .. cjson.encode(id), field)
    break
  end
  if not arg.creating then forget_abandoned(digits(position)) end
  redis.call('HSET', key.items, digits(position), arg.items[i])
  redis.call('HSET', key.positions, id, digits(position))
end
if ARGV[3] ~= '' then redis.call('HSET', key.vectors, digits(first), ARGV[3]) end

-- If the uploader dies, no project owns these keys.
if arg.creating then
  for _, name in ipairs({key.items, key.positions, key.vectors}) do
    redis.call('PEXPIRE', name, 2 * UPLOAD_TIMEOUT)
  end
end
return refusal or 'true'
