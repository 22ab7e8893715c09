-- Replaces the settings, unless someone else has since they were read.
-- Keys: project documents queue returned due
-- Uses: existing wake terms
-- Arguments: revision, terms
-- Returns: whether they are now in force

if redis.call('HGET', key.documents, 'settings') == arg.terms.settings then return 'true' end
if number('revision') ~= arg.revision then return 'false' end
local refusal = objection(arg.terms)
if refusal then return refusal end

apply(arg.terms)
-- These pairs were chosen and priced under the old settings.
redis.call('UNLINK', key.queue, key.returned)
reopen(0)
return 'true'
