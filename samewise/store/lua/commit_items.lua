-- Makes an upload's items visible, all at once. With `terms`, this creates the project.
-- Keys: project upload items positions vectors documents due projects
-- Uses: wake terms
-- Arguments: token, count, dimensions, terms?

if project.last_upload == arg.token then return 'null' end
if redis.call('GET', key.upload) ~= arg.token then
  return fail('Conflict', 'The upload stalled, and nothing of it was kept.')
end

if arg.terms then
  set('format', FORMAT)
  set('uid', arg.token)
  set('created_at', now)
  set('dimensions', arg.dimensions)
  apply(arg.terms)
  for _, name in ipairs({key.items, key.positions, key.vectors}) do redis.call('PERSIST', name) end
  redis.call('SADD', key.projects, project_id)
end
add('items', arg.count)
set('last_upload', arg.token)
redis.call('DEL', key.upload)
reopen(0)
return 'null'
