-- Writes to one of the project's tables. The check keeps a deleted project from leaving keys behind.
-- Keys: project tables
-- Uses: existing
-- Arguments: field, replace; ARGV[3] holds the value
-- Returns: whether the field now holds the value

redis.call(arg.replace and 'HSET' or 'HSETNX', key.tables, arg.field, ARGV[3])
return cjson.encode(arg.replace or redis.call('HGET', key.tables, arg.field) == ARGV[3])
