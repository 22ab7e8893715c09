-- Makes a write that reaches the replicas and leaves nothing, even on a full server. It stands alone.
-- KEYS[1] is a key that does not exist.
-- Returns: 1 if the server's memory is full, else 0

local refusal = redis.pcall('SET', KEYS[1], 1)
-- After a write that takes no memory, a full server refuses nothing.
redis.call('DEL', KEYS[1])
redis.call('SET', KEYS[1], 1)
redis.call('DEL', KEYS[1])
return refusal.err and 1 or 0
