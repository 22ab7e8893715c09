-- Tells which commands the user's ACL allows. It stands alone, as lib/base.lua itself needs rights.
-- ARGV holds one command each, with its words apart by spaces.
-- Returns: 1 or 0 for each, or nothing if the server cannot tell, as before Redis 7

local allowed = {}
for index, command in ipairs(redis.acl_check_cmd and ARGV or {}) do
  local words = {}
  for word in string.gmatch(command, '%S+') do table.insert(words, word) end
  local known, verdict = pcall(redis.acl_check_cmd, unpack(words))
  allowed[index] = (verdict or not known) and 1 or 0
end
return allowed
