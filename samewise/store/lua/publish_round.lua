-- Ends a round: replaces the clustering and the queue, says whether the project is done, and plans the next.
-- Keys: project documents clusters queue leases out returned taken present verdicts histograms due
-- Uses: existing wake money queries histogram
-- Arguments: token, revision, fields (of the project's hash), offers, verdicts [[oracle, annotator, verdict]],
--   documents, milliseconds (by phase), stop_reason?
--   From ARGV[3] on, the changed fields of `clusters` and their values
-- Returns: false if a newer round has begun

if project.published == arg.token then return 'true' end
if project.lock ~= arg.token then return 'false' end

local function refill()
  if arg.stop_reason then redis.call('UNLINK', key.returned) end
  local returned = hash(key.returned)
  for rank, offer in ipairs(arg.offers) do
    if redis.call('SISMEMBER', key.taken, offer.pair) == 0 and redis.call('HEXISTS', key.out, offer.pair) == 0 then
      -- The round's choice of oracle wins: the one that gave the pair back may be down.
      enqueue(offer, returned[offer.pair] and FRONT or rank)
      returned[offer.pair] = nil
    end
  end
  for _, offer in pairs(returned) do enqueue(cjson.decode(offer), FRONT) end
  for _, verdict in ipairs(arg.verdicts) do
    redis.call('HSET', key.verdicts, cjson.encode({verdict[1], verdict[2]}), verdict[3])
  end
end

local function plan_next_round()
  local first_expiry = redis.call('ZRANGE', key.leases, 0, 0, 'WITHSCORES')[2]
  if first_expiry then wake(first_expiry - now) end
  -- What is queued for someone who has left may keep the others idle, or the project from ending.
  local first_to_leave = redis.call('ZRANGE', key.present, 0, 1, 'WITHSCORES')
  if first_to_leave[4] and next(arg.verdicts) and not project.stop_reason then wake(first_to_leave[2] - now) end
  unset('lock')
  unset('locked_until')
  if project.due_at then announce() else index_due(nil) end
end

-- First, so that a server out of memory refuses the script whole: it checks only the first write.
add('round', 1)
set('published', arg.token)
unset('notice')
for field, value in pairs(arg.fields) do set(field, value) end
for name, document in pairs(arg.documents) do redis.call('HSET', key.documents, name, document) end
for i = 3, #ARGV, 2 do redis.call('HSET', key.clusters, ARGV[i], ARGV[i + 1]) end
for phase, milliseconds in pairs(arg.milliseconds) do observe('round:' .. phase, milliseconds) end

redis.call('UNLINK', key.queue, key.verdicts)
if arg.revision == number('revision') then refill() end
local queued = redis.call('ZCARD', key.queue)
set('low_water', math.floor(#arg.offers / 2))
if arg.stop_reason or #arg.offers == 0 then set('dry', 1) else unset('dry') end

-- A stop is final only if no lease is live and nothing has happened that this round did not see.
if arg.stop_reason and not project.overtaken and redis.call('EXISTS', key.leases, key.taken) == 0 then
  set('stop_reason', arg.stop_reason)
elseif not arg.stop_reason then
  unset('stop_reason')
end
if (queued > 0 and not project.paused) or project.stop_reason then tell_waiting() end
plan_next_round()
return 'true'
