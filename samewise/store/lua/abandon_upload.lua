-- Ends an upload that failed, so that the next need not wait for it.
-- Keys: *
-- Uses: staging
-- Arguments: token

if is_uploader() then
  redis.call('DEL', key.upload)
  if not project.format then on_own_keys('UNLINK') end
end
return 'null'
