-- Takes a correction back, by a new entry in the log.
-- Keys: project log corrections due
-- Uses: existing wake log
-- Arguments: correction (its entry's id), corrected (as for correct.lua)
-- Returns: false if the corrections have changed since the caller checked

if read_entry(arg.correction) ~= 'correction' then return fail('UnknownQuery', 'There is no such correction.') end
if redis.call('HEXISTS', key.corrections, digits(arg.correction)) == 0 then return 'true' end
if number('corrected') ~= arg.corrected then return 'false' end

append('retraction', {correction = arg.correction})
reopen(0)
return 'true'
