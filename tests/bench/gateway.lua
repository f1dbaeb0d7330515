-- For wrk: posts each line of a file of messages once, to the route of its type.
local next_line, query

function init(arguments)
   next_line, query = io.lines(arguments[1]), arguments[2]
   wrk.method = "POST"
   wrk.headers["Content-Type"] = "application/json"
end

function request()
   local line = assert(next_line(), "too few messages for this rate")
   local path = "/v1/evaluate/iso20022/" .. line:match('"TxTp":"([^"]+)"') .. "?" .. query
   return wrk.format(nil, path, nil, line)
end

function done(summary, latency)
   local errors = summary.errors
   local failed = errors.connect + errors.read + errors.write + errors.status + errors.timeout
   print(string.format('{"answered": %d, "failed": %d, "seconds": %f, "p50Ms": %f, "p99Ms": %f}',
      summary.requests, failed, summary.duration / 1e6,
      latency:percentile(50) / 1e3, latency:percentile(99) / 1e3))
end
