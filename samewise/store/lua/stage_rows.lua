-- Writes fields into one hash of a project that is being restored.
-- Keys: *
-- Uses: staging
-- Arguments: token, into (the hash's name); from ARGV[3] on, fields and their values

if not is_uploader() then return stalled() end
for i = 3, #ARGV, 2 do redis.call('HSET', key[arg.into], ARGV[i], ARGV[i + 1]) end
keep_uploading()
return 'null'
