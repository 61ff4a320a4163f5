/**
 * A command can wait in a queue or a socket for longer than its request does. So each script first compares its
 * deadline, the last argument, with Redis's own clock. It answers `{ now, 0 }` if it is late, else `{ now, 1, result }`.
 */
const beforeDeadline = (work: string) => `local time = redis.call('TIME')
  local now = time[1] * 1000 + math.floor(time[2] / 1000)
  if now > tonumber(table.remove(ARGV)) then return { now, 0 } end
  local function work() ${work} end
  return { now, 1, work() }`

/** Each runs atomically on one key. `ARGV` holds the other arguments of the store's method. */
export const SCRIPTS = {
  // Redis checks `maxmemory` only at a script's first write, and DEL always passes. So an HSET goes first.
  create: beforeDeadline(`redis.call('HSET', KEYS[1], ARGV[2], ARGV[3])
    redis.call('DEL', KEYS[1])
    for i = 2, #ARGV, 2 do redis.call('HSET', KEYS[1], ARGV[i], ARGV[i + 1]) end
    redis.call('PEXPIRE', KEYS[1], ARGV[1])`),
  read: beforeDeadline(`redis.call('PEXPIRE', KEYS[1], ARGV[1])
    return redis.call('HGETALL', KEYS[1])`),
  set: beforeDeadline(`if redis.call('EXISTS', KEYS[1]) == 0 then return 0 end
    redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
    return 1`),
  add: beforeDeadline(`if redis.call('EXISTS', KEYS[1]) == 0 then return 0 end
    return redis.call('HSETNX', KEYS[1], ARGV[1], ARGV[2])`),
  take: beforeDeadline(`local value = redis.call('HGET', KEYS[1], ARGV[1])
    redis.call('HDEL', KEYS[1], ARGV[1])
    return value or nil`),
  destroy: beforeDeadline(`redis.call('DEL', KEYS[1])`),
  increment: beforeDeadline(`local count = redis.call('INCR', KEYS[1])
    if count == 1 then redis.call('PEXPIRE', KEYS[1], ARGV[1]) end
    return { count, redis.call('PTTL', KEYS[1]) }`),
  probe: beforeDeadline(`redis.call('SET', KEYS[1], '', 'PX', 1000)`),
}

export type ScriptReply<Result> = [now: number, hasRun: 0 | 1, result: Result]
