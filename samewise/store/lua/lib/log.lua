-- The log. Entry n has the stream id n-0 and one field: its kind, holding JSON.

local function append(kind, entry)
  entry.at = now
  local id = add('entries', 1)
  redis.call('XADD', key.log, digits(id) .. '-0', kind, cjson.encode(entry))
  return id
end

local function read_entry(id)
  local found = redis.call('XRANGE', key.log, digits(id) .. '-0', digits(id) .. '-0')[1]
  if found then return found[2][1], cjson.decode(found[2][2]) end
end
