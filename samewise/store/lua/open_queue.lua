-- Queues pairs for a project that has had no round. The first round replaces them with its own.
-- Keys: project queue positions
-- Uses: existing wake money queries
-- Arguments: pairs [[left, right]], group (the size of the grids that they form)

if number('round') > 0 or number('leases_granted') > 0 then return 'null' end

local oracle = project.default_oracle
local offers = {}
for rank, ids in ipairs(arg.pairs) do
  local pair, unknown = pair_of(ids[1], ids[2])
  if not pair then return fail('InvalidInput', 'this project has no item ' .. cjson.encode(unknown), 'pairs') end
  offers[rank] = {pair = pair, left = ids[1], right = ids[2], oracle = oracle, cost = project['cost:' .. oracle]}
end
redis.call('UNLINK', key.queue)
for rank, offer in ipairs(offers) do enqueue(offer, rank) end
set('queued_group', arg.group)
tell_waiting()
return 'null'
