-- Waking workers and long polls. Messages only save time: `due` and the queue hold the facts.
-- So one that the server forbids must not end a script halfway.

-- The worker that has the project in memory hears at once. Any other finds it in `due`, a little later.
local function announce()
  local due_at = number('due_at')
  index_due(due_at + number('head_start'))
  redis.pcall('PUBLISH', 'samewise:due', cjson.encode({
    project = project_id, worker = project.worker, delay = due_at - now,
  }))
end

-- Asks for a round within `delay` milliseconds. A round under way announces the next when it ends.
local function wake(delay)
  if project.due_at and number('due_at') <= now + delay then return end
  set('due_at', now + delay)
  if not project.lock then announce() end
end

-- Something changed that the last round did not know, so it is for the next to say whether we are done.
local function reopen(delay)
  unset('stop_reason')
  if project.lock then set('overtaken', 1) end
  wake(delay)
end

local function tell_waiting()
  redis.pcall('PUBLISH', 'samewise:work', project_id)
end
