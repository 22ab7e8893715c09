-- Puts the vectors that an upload has staged into force, in a project that had none.
-- Keys: * due
-- Uses: existing staging wake
-- Arguments: token, count, dimensions, row (of `tables`), recipe

if not is_uploader() then return stalled() end
if arg.count ~= number('items') then
  return fail('Conflict', 'The project has ' .. project.items .. ' items by now, and these vectors are for ' .. arg.count .. '.')
end
redis.call('HSET', key.tables, arg.row, arg.recipe)
set('dimensions', arg.dimensions)
-- A round that is under way has not seen them either.
set('rounds_without_vectors', number('round') + (project.lock and 1 or 0))
reopen(0)
return 'null'
