-- Histograms for the metrics. A duration falls in the first bucket of 2^n milliseconds that holds it.

local function observe(name, milliseconds)
  local bucket = 0
  while 2 ^ bucket < milliseconds do bucket = bucket + 1 end
  redis.call('HINCRBY', key.histograms, name .. ':' .. bucket, 1)
  redis.call('HINCRBY', key.histograms, name .. ':sum', digits(milliseconds * 1000))
end
