-- Works out for one project what the key `due` holds on a single server. It writes nothing.
-- Keys: project
-- Uses: existing
-- Returns: the milliseconds until any worker may begin a round, or null if none is planned

if project.lock then return digits(number('locked_until') - now) end
return project.due_at and digits(number('due_at') + number('head_start') - now) or 'null'
