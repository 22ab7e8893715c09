-- Says that a worker is alive, which it also is while the server is full.
-- Keys: project workers
-- Arguments: worker, duration

go_on_if_full()
redis.call('ZADD', key.workers, digits(now + arg.duration), arg.worker)
redis.call('ZREMRANGEBYSCORE', key.workers, 0, digits(now))
return 'null'
