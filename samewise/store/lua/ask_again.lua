-- Leases an annotator a pair that they have answered, for their last word. The project need not be running.
-- Keys: project log queue queries leases out returned taken annotators undone positions items due
-- Uses: existing wake money queries log last_word
-- Arguments: token, reason, answers (the ids of those to replace, the overruled one first)
-- Returns: the query, or null

local id = AGAIN .. arg.token
local earlier = load_query(id)
if earlier then return cjson.encode(with_items(earlier)) end

local refusal = refusal_if_full()
if refusal then return refusal end
expire_leases()
local _, first = read_entry(arg.answers[1])
first.pair = pair_of(first.left, first.right)
local is_out = redis.call('HEXISTS', key.out, first.pair) == 1
if project.paused or is_out or is_undone(arg.answers[1]) or live_second_asking() then return 'null' end

local query = ask_again(first, id, {value = first.value, reason = arg.reason, replaces = arg.answers})
reopen(0)
return cjson.encode(with_items(query))
