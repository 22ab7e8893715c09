-- Sets an annotator's answers aside, or brings them back. What they cost stays spent.
-- Keys: project log annotators due
-- Uses: existing wake log
-- Arguments: annotator, discarded

local known = redis.call('HMGET', key.annotators, 'answers:' .. arg.annotator, 'leases:' .. arg.annotator)
local discarded = redis.call('HEXISTS', key.annotators, 'discarded:' .. arg.annotator) == 1
if not (known[1] or known[2] or discarded) then
  return fail('UnknownQuery', 'There is no annotator ' .. cjson.encode(arg.annotator) .. '.')
end
if discarded ~= arg.discarded then
  append(arg.discarded and 'discard' or 'restore', {annotator = arg.annotator})
  reopen(0)
end
return 'null'
