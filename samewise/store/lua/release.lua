-- Ends a lease without an answer. After a skip, that annotator is never handed the pair again.
-- Keys: project log queue queries leases out returned marks annotators due
-- Uses: existing wake money queries log owned
-- Arguments: query, skip, annotator?, cost? (of the failed attempt, charged up to what was reserved)

if query.state ~= 'leased' and query.state ~= 'expired' then return 'null' end

go_on_if_full()
if query.state == 'leased' then
  end_lease(query)
  reserve(query.oracle, -tonumber(query.cost))
  hand_back(query)
  tell_waiting()
end
query.state = 'released'
save_query(query)

if arg.skip then append('skip', {left = query.left, right = query.right, annotator = query.annotator}, query.pair) end
local cost = math.min(tonumber(arg.cost or 0), tonumber(query.cost))
if cost > 0 and fits(query.oracle, cost) then append('charge', {oracle = query.oracle, cost = digits(cost)}) end
reopen(number('settle'))
return 'null'
