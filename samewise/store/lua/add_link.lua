-- Stores a link. A visitor's link takes one of its open link's seats, so that visitors cannot outrun the cap.
-- Keys: project tables
-- Uses: existing
-- Arguments: id, parent?, seats?; ARGV[3] holds the link
-- Returns: true

local field = 'links:' .. arg.id
if redis.call('HEXISTS', key.tables, field) == 1 then return 'true' end
if arg.parent then
  local counter = 'visitors:' .. arg.parent
  if arg.seats and tonumber(redis.call('HGET', key.tables, counter) or 0) >= arg.seats then
    return fail('Conflict', 'This link has had all the visitors that it admits.')
  end
  redis.call('HINCRBY', key.tables, counter, 1)
end
redis.call('HSET', key.tables, field, ARGV[3])
return 'true'
