-- Precedes every script. `key` maps the names on the script's "Keys" line to KEYS.
-- ARGV[1] is the project's id and ARGV[2] a JSON object, `arg`, with the fields on the "Arguments" line.
-- An error does not undo earlier writes, so a script checks everything before it writes.

local project_id = ARGV[1]
local arg = cjson.decode(ARGV[2])

local clock = redis.call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)

-- `kind` names a class in errors.py.
local function fail(kind, message, field)
  return redis.error_reply('SAMEWISE ' .. cjson.encode({kind = kind, message = message, field = field}))
end

-- Lua prints large numbers with an exponent, which HINCRBY refuses.
local function digits(number)
  return string.format('%d', number)
end

local function hash(name)
  local flat, fields = redis.call('HGETALL', name), {}
  for i = 1, #flat, 2 do fields[flat[i]] = flat[i + 1] end
  return fields
end

-- A copy of the project's hash, which `set`, `unset` and `add` keep in step.
local project = hash(key.project)
if project.format and tonumber(project.format) > FORMAT then
  return fail('NewerFormat', 'Project ' .. project_id .. ' was stored by a newer samewise. Upgrade to open it.')
end

-- A full server judges a script by its first write alone: it refuses one that could take memory, and after one
-- that could not, it refuses nothing. So a script settles the matter by one of these writes, which change nothing.
local function go_on_if_full()
  redis.call('HDEL', key.project, '')
end

-- Returns the server's refusal, if any. The project must exist.
local function refusal_if_full()
  local reply = redis.pcall('HSETNX', key.project, 'format', FORMAT)
  return type(reply) == 'table' and reply or nil
end

local function number(field)
  return tonumber(project[field]) or 0
end

local function set(field, value)
  if type(value) == 'number' then value = digits(value) end
  if project[field] ~= value then redis.call('HSET', key.project, field, value) end
  project[field] = value
end

local function unset(field)
  if project[field] then redis.call('HDEL', key.project, field) end
  project[field] = nil
end

-- Within `summing`, the increments that have yet to be written, by key and field.
local sums

-- Returns the new value, unless the write is put off.
local function increment(name, field, amount)
  if sums then
    sums[name] = sums[name] or {}
    amount = amount + (sums[name][field] or 0)
    -- A larger sum would soon be inexact, and so would the copy in `project`.
    sums[name][field] = math.abs(amount) < 2 ^ 52 and amount or nil
    if sums[name][field] then return end
  end
  return redis.call('HINCRBY', name, field, digits(amount))
end

-- Runs `work` with one write for each counter, however often it changes. Meanwhile only `project` is current.
local function summing(work)
  sums = {}
  work()
  for name, fields in pairs(sums) do
    for field, amount in pairs(fields) do redis.call('HINCRBY', name, field, digits(amount)) end
  end
  sums = nil
end

local function add(field, amount)
  project[field] = increment(key.project, field, amount) or number(field) + amount
  return project[field]
end

-- Notes when any worker may begin a round, or with no time that none is planned.
-- On a cluster a script has neither `key.due` nor `key.projects`, which are on other nodes.
local function index_due(time)
  if not key.due then return end
  if time then redis.call('ZADD', key.due, digits(time), project_id) else redis.call('ZREM', key.due, project_id) end
end

local function state()
  return project.stop_reason and 'done' or project.paused and 'paused' or 'running'
end
