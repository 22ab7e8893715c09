-- Tells a project that is being restored who was last present. To any round but its first, they left long ago.
-- Keys: *
-- Uses: staging
-- Arguments: token, visitors [[oracle, annotator]], the last to leave last

if not is_uploader() then return stalled() end
for rank, visitor in ipairs(arg.visitors) do redis.call('ZADD', key.present, rank, cjson.encode(visitor)) end
keep_uploading()
return 'null'
