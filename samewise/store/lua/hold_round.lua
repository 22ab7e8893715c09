-- Extends a round's lock, and can leave a notice of how the round is doing.
-- Keys: project due
-- Uses: existing
-- Arguments: token, lock_duration, notice?
-- Returns: whether the round still holds the lock

if project.lock ~= arg.token then return 'false' end
set('locked_until', now + arg.lock_duration)
index_due(number('locked_until'))
if arg.notice then set('notice', arg.notice) end
return 'true'
