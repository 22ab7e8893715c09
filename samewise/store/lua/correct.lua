-- Logs a correction, unless those in force have changed since it was checked against them.
-- Keys: project log corrections receipts due
-- Uses: existing wake log
-- Arguments: token, corrected (the count of such changes that the caller saw), correction
-- Returns: {id, at}, or false

local earlier = redis.call('HGET', key.receipts, 'request:' .. arg.token)
if earlier then return earlier end
if number('corrected') ~= arg.corrected then return 'false' end

local reply = cjson.encode({id = append('correction', arg.correction), at = now})
redis.call('HSET', key.receipts, 'request:' .. arg.token, reply)
reopen(0)
return reply
