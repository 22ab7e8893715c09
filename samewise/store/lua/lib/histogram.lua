-- Histograms for the metrics. A duration falls in the first bucket of 2^n milliseconds that holds it.

local function observe(name, milliseconds)
  local bucket = 0
  while 2 ^ bucket < milliseconds do bucket = bucket + 1 end
  increment(key.histograms, name .. ':' .. bucket, 1)
  increment(key.histograms, name .. ':sum', math.floor(milliseconds * 1000))
end
