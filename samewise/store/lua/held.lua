-- Lists an annotator's live leases, those that expire soonest first. It writes nothing.
-- Keys: project queries leases annotators positions items
-- Uses: existing wake money queries
-- Arguments: annotator, count
-- Returns: the queries

local PAGE = 256
-- Others may hold very many long leases, and a script holds up the whole store.
local MOST_SEARCHED = 4096

local wanted = math.min(arg.count, tonumber(redis.call('HGET', key.annotators, 'leases:' .. arg.annotator) or 0))
local queries = {}
for start = 0, MOST_SEARCHED - 1, PAGE do
  if #queries >= wanted then break end
  local page = redis.call('ZRANGE', key.leases, start, start + PAGE - 1)
  for _, id in ipairs(page) do
    local query = load_query(id)
    if #queries < wanted and query.annotator == arg.annotator and query.expires_at > now and not query.pooled then
      table.insert(queries, with_items(query))
    end
  end
  if #page < PAGE then break end
end
return cjson.encode(queries)
