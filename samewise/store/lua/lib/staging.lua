-- An upload writes where no reader looks, and one upload runs at a time. Until a new project is committed
-- its keys expire, so an uploader that dies leaves nothing.

local UPLOAD_TIMEOUT = 15000

local function on_own_keys(command, ...)
  for name, stored in pairs(key) do
    if name ~= 'due' and name ~= 'projects' and name ~= 'upload' then redis.call(command, stored, ...) end
  end
end

local function is_uploader()
  return redis.call('GET', key.upload) == arg.token
end

local function stalled()
  return fail('Conflict', 'The upload stalled, and nothing of it was kept.')
end

local function keep_uploading()
  redis.call('SET', key.upload, arg.token, 'PX', UPLOAD_TIMEOUT)
  if not project.format then on_own_keys('PEXPIRE', 2 * UPLOAD_TIMEOUT) end
end
