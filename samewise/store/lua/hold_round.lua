-- Extends a round's lock, and can leave a notice of how the round is doing.
-- Keys: project due
-- Uses: existing
-- Arguments: token, lock_duration, notice?
-- Returns: whether the round still holds the lock

if project.lock ~= arg.token then return 'false' end
set('locked_until', now + arg.lock_duration)
redis.call('ZADD', key.due, project.locked_until, project_id)
if arg.notice then set('notice', arg.notice) end
return 'true'
