-- Ends a lease without an answer. After a skip, that annotator is never handed the pair again.
-- Keys: project log queue queries leases out returned marks annotators due
-- Uses: existing wake money queries log owned
-- Arguments: query, skip, annotator?

if query.state ~= 'leased' and query.state ~= 'expired' then return 'null' end

if query.state == 'leased' then
  end_lease(query)
  reserve(query.oracle, -tonumber(query.cost))
  hand_back(query)
  tell_waiting()
end
query.state = 'released'
save_query(query)

if arg.skip then
  redis.call('HSET', key.marks, mark('skipped', query.pair, query.annotator), 1)
  append('skip', {left = query.left, right = query.right, annotator = query.annotator})
  add('leases_skipped', 1)
end
reopen(number('settle'))
return 'null'
