-- Reads what a status is made of, at one instant.
-- Keys: project documents queue leases histograms
-- Uses: existing
-- Arguments: histograms (whether to read them)

return cjson.encode({
  state = state(),
  fields = project,
  report = redis.call('HGET', key.documents, 'report') or '{}',
  queued = redis.call('ZCARD', key.queue),
  leased = redis.call('ZCARD', key.leases),
  histograms = arg.histograms and hash(key.histograms) or {},
})
