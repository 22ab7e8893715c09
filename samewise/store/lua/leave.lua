-- A worker that is shutting down gives a project up, so that the others need not wait for it.
-- Keys: project due
-- Uses: existing wake
-- Arguments: worker, token? (of its unfinished round)

if project.worker == arg.worker then
  unset('worker')
  unset('head_start')
end
if arg.token and project.lock == arg.token then
  unset('lock')
  unset('locked_until')
  set('due_at', now)
end
if project.due_at and not project.lock then announce() end
return 'null'
