-- Removes a project and all that it holds.
-- Keys: * due projects
-- Uses: existing wake

for name, stored in pairs(key) do
  if name ~= 'due' and name ~= 'projects' then redis.call('UNLINK', stored) end
end
index_due(nil)
if key.projects then redis.call('SREM', key.projects, project_id) end
tell_waiting()
-- Its worker finds it gone, and frees the memory.
redis.pcall('PUBLISH', 'samewise:due', cjson.encode({project = project_id, worker = project.worker, delay = 0}))
return 'null'
