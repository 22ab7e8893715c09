-- Refuses a store of a newer format, marks a new one, and shows that the server would take an answer.
-- Keys: project format
-- Returns: whether its memory is full

if (tonumber(redis.call('GET', key.format)) or 0) > FORMAT then
  return fail('NewerFormat', 'This Redis holds the data of a newer samewise. Upgrade to open it.')
end
local refusal = redis.pcall('SET', key.format, FORMAT, 'NX')
local full = type(refusal) == 'table' and refusal.err ~= nil
-- This fails too, unless memory was the only obstacle.
go_on_if_full()
return cjson.encode(full)
