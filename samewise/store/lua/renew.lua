-- Gives a live lease its full duration again.
-- Keys: project queries leases
-- Uses: existing wake money queries owned
-- Arguments: token, query, most_renewals, annotator?
-- Returns: when it expires

if query.state ~= 'leased' or query.expires_at <= now then
  return fail('LeaseEnded', 'This lease has ended.')
end
if query.renewed_by ~= arg.token then
  query.renewals = (query.renewals or 0) + 1
  if query.renewals > arg.most_renewals then
    return fail('LeaseEnded', 'A lease can be renewed ' .. arg.most_renewals .. ' times without an answer.')
  end
  go_on_if_full()
  query.renewed_by, query.expires_at = arg.token, now + query.duration
  save_query(query)
  redis.call('ZADD', key.leases, digits(query.expires_at), query.id)
end
return cjson.encode(query.expires_at)
