-- Ends an upload that failed, so that the next need not wait for it.
-- Keys: project upload items positions vectors
-- Arguments: token

if redis.call('GET', key.upload) == arg.token then
  redis.call('DEL', key.upload)
  if not project.format then redis.call('UNLINK', key.items, key.positions, key.vectors) end
end
return 'null'
