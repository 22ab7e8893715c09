-- Asks for a round, only so that some worker has the project in memory. A project that is done stays done.
-- Keys: project due
-- Uses: existing wake

if not project.lock then wake(0) end
return 'null'
