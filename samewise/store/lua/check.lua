-- Refuses a store of a newer format, marks a new one, and shows that the server takes writes.
-- Keys: project format

if (tonumber(redis.call('GET', key.format)) or 0) > FORMAT then
  return fail('NewerFormat', 'This Redis holds the data of a newer samewise. Upgrade to open it.')
end
redis.call('SET', key.format, FORMAT, 'NX')
return 'null'
