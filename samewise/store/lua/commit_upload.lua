-- Makes an upload visible, all at once. With `terms`, this creates the project.
-- Keys: * due projects
-- Uses: staging wake terms
-- Arguments: token, count, dimensions, terms?

if project.last_upload == arg.token then return 'null' end
if not is_uploader() then return stalled() end

if arg.terms then
  local refusal = objection(arg.terms)
  if refusal then return refusal end
  set('format', FORMAT)
  set('created_at', project.created_at or now)
  set('dimensions', arg.dimensions)
  apply(arg.terms)
  on_own_keys('PERSIST')
  if key.projects then redis.call('SADD', key.projects, project_id) end
end
add('items', arg.count)
set('last_upload', arg.token)
redis.call('DEL', key.upload)
reopen(0)
return 'null'
