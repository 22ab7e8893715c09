-- Starts an upload: of a new project, or of more items.
-- Keys: *
-- Uses: staging
-- Arguments: token, creating, dimensions
-- Returns: false while another upload is under way

if arg.creating and project.format then
  return fail('ProjectExists', 'A project ' .. project_id .. ' already exists.')
elseif not arg.creating and not project.format then
  return fail('UnknownProject', 'There is no project ' .. project_id .. '.')
elseif not arg.creating and arg.dimensions ~= number('dimensions') then
  local wanted = number('dimensions') == 0 and 'no vectors' or 'vectors of ' .. project.dimensions .. ' numbers'
  return fail('InvalidInput', 'the items of this project have ' .. wanted, 'vectors')
end
if redis.call('EXISTS', key.upload) == 1 then return cjson.encode(is_uploader()) end

keep_uploading()
if arg.creating then on_own_keys('UNLINK') end
return 'true'
