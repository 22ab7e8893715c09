-- Stops or restarts the handing out of queries. Answers are taken and folded either way.
-- Keys: project due
-- Uses: existing wake
-- Arguments: paused

go_on_if_full()
if arg.paused then set('paused', 1) else unset('paused') end
tell_waiting()
return 'null'
