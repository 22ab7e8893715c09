-- Takes a correction back, by a new entry in the log.
-- Keys: project log corrections due
-- Uses: existing wake log
-- Arguments: correction (its entry's id)

if read_entry(arg.correction) ~= 'correction' then return fail('UnknownQuery', 'There is no such correction.') end
if redis.call('HEXISTS', key.corrections, digits(arg.correction)) == 1 then
  append('retraction', {correction = arg.correction})
  reopen(0)
end
return 'null'
