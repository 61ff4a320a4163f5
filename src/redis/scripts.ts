/**
 * Ways to read Redis's clock in milliseconds, best first. Each gives nil where the user's rights do not allow it.
 * With the last one no deadline ever passes, which is better than a store that refuses all.
 */
const CLOCKS = [
  `local time = redis.pcall('TIME')
  return time[1] and time[1] * 1000 + math.floor(time[2] / 1000)`,
  `local info = redis.pcall('INFO', 'server')
  return type(info) == 'string' and tonumber(string.match(info, 'server_time_usec:(%d+)%d%d%d') or '')`,
  'return 0',
]

/**
 * A command can wait in a queue or a socket for longer than its request does. So each script first compares its
 * deadline, the last argument, with Redis's own clock. It answers nil if it cannot read that clock, `{ now, 0 }` if it
 * is late, and else `{ now, 1, result }`.
 */
export const beforeDeadline = (work: string, clock: number) => `local function clock() ${CLOCKS[clock]} end
  local now = clock()
  if not now then return nil end
  if now > tonumber(table.remove(ARGV)) then return { now, 0 } end
  local function work() ${work} end
  return { now, 1, work() }`

/** Each runs atomically on one key. `ARGV` holds the other arguments of the store's method. */
export const SCRIPTS = {
  // Redis checks `maxmemory` only at a script's first write, and DEL always passes. So an HSET goes first.
  create: `redis.call('HSET', KEYS[1], ARGV[2], ARGV[3])
    redis.call('DEL', KEYS[1])
    for i = 2, #ARGV, 2 do redis.call('HSET', KEYS[1], ARGV[i], ARGV[i + 1]) end
    redis.call('PEXPIRE', KEYS[1], ARGV[1])`,
  read: `redis.call('PEXPIRE', KEYS[1], ARGV[1])
    return redis.call('HGETALL', KEYS[1])`,
  set: `if redis.call('EXISTS', KEYS[1]) == 0 then return 0 end
    redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
    return 1`,
  add: `if redis.call('EXISTS', KEYS[1]) == 0 then return 0 end
    return redis.call('HSETNX', KEYS[1], ARGV[1], ARGV[2])`,
  take: `local value = redis.call('HGET', KEYS[1], ARGV[1])
    redis.call('HDEL', KEYS[1], ARGV[1])
    return value or nil`,
  destroy: `redis.call('DEL', KEYS[1])`,
  increment: `local count = redis.call('INCR', KEYS[1])
    if count == 1 then redis.call('PEXPIRE', KEYS[1], ARGV[1]) end
    return { count, redis.call('PTTL', KEYS[1]) }`,
}

export type ScriptReply<Result> = [now: number, hasRun: 0 | 1, result: Result]
