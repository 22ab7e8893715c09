-- Locks a project that is due, and returns all that a round must know of this instant.
-- Keys: project queue queries leases out returned taken annotators present demand due
-- Uses: existing wake money queries
-- Arguments: token (the fence: only the holder of the newest may publish), worker, lock_duration,
--   again? (Redis failed this worker's last round, so it need not wait for its own lock to run out)
-- Returns: {fields, out, imminent, present, demand}, or {delay} if this worker should try again then, or {}

if project.lock ~= arg.token then
  local at_home = not project.worker or project.worker == arg.worker
  if project.lock then
    local abandoned = arg.again and project.locked_by == arg.worker
    if number('locked_until') > now and not abandoned then return '{}' end
  elseif not project.due_at then
    return '{}'
  elseif number('due_at') + (at_home and 0 or number('head_start')) > now then
    return cjson.encode({delay = at_home and number('due_at') - now or nil})
  end
end

set('lock', arg.token)
set('locked_by', arg.worker)
set('locked_until', now + arg.lock_duration)
-- If this worker dies, the project is due again when the lock runs out.
index_due(number('locked_until'))
expire_leases()
unset('due_at')
unset('overtaken')

-- The last to leave stays on the list, so that a round always has someone to choose for.
local latest = redis.call('ZRANGE', key.present, -1, -1, 'WITHSCORES')[2]
local gone_before = '(' .. digits(math.min(now, tonumber(latest or 0)))
-- A restored project's first round chooses for all who were there, so that it ends as the original did.
local just_restored = number('round') > 0 and not project.published
for _, visitor in ipairs(just_restored and {} or redis.call('ZRANGEBYSCORE', key.present, '-inf', gone_before)) do
  redis.call('ZREM', key.present, visitor)
  redis.call('HDEL', key.demand, visitor, 'group:' .. visitor)
end

local imminent = {}
for index, member in ipairs(redis.call('ZRANGEBYLEX', key.queue, '-', '+', 'LIMIT', 0, number('leases_a_round'))) do
  imminent[index] = offer_in(member)
end

local snapshot = {
  fields = hash(key.project),
  out = hash(key.out),
  imminent = imminent,
  present = redis.call('ZRANGE', key.present, 0, -1),
  demand = hash(key.demand),
}
redis.call('UNLINK', key.taken)
return cjson.encode(snapshot)
