import { Redis } from 'ioredis'
import type { Store } from '../core/api/store.js'
import { HttpError } from '../core/base/http-error.js'

const TIMEOUT_MS = 2000

/** Each runs atomically on one key. `ARGV` holds the method's other arguments. */
const SCRIPTS = {
  create: `redis.call('DEL', KEYS[1])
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
    return value`,
  increment: `local count = redis.call('INCR', KEYS[1])
    if count == 1 then redis.call('PEXPIRE', KEYS[1], ARGV[1]) end
    return { count, redis.call('PTTL', KEYS[1]) }`,
}

/** Redis has no empty hash, so each session holds this field too. */
const MARKER = ''

/**
 * Keeps sessions, form tokens and rate counts in Redis, for several processes. It needs the package `ioredis`.
 *
 *     defineConfig({ session: { store: redisStore(process.env.REDIS_URL) } })
 */
export function redisStore(
  url: string,
  { prefix = 'front-command:' } = {},
): Store & { ping(): Promise<void>; close(): void } {
  const redis = new Redis(url, {
    keyPrefix: prefix,
    lazyConnect: true,
    connectTimeout: TIMEOUT_MS,
    commandTimeout: TIMEOUT_MS,
    // A command whose request has had its 503 must not run later.
    maxRetriesPerRequest: 0,
    autoResendUnfulfilledCommands: false,
    retryStrategy: (attempt) => Math.min(attempt * 50, 500),
  })
  let connectionError: unknown
  redis.on('error', (error) => (connectionError = error)).on('ready', () => (connectionError = undefined))

  const reach = <Reply>(command: Promise<Reply>) =>
    command.catch((cause: unknown) => {
      throw new HttpError(503, 'The session store is not available. Try again shortly.', {
        cause: connectionError ?? cause,
        headers: { 'retry-after': '5' },
      })
    })
  const run = <Reply>(script: keyof typeof SCRIPTS, key: string, ...args: (string | number)[]) =>
    reach(redis.eval(SCRIPTS[script], 1, key, ...args) as Promise<Reply>)

  return {
    async create(id, fields, ttl) {
      await run('create', `session:${id}`, ttl, MARKER, '', ...Object.entries(fields).flat())
    },
    async read(id, ttl) {
      const flat = await run<string[]>('read', `session:${id}`, ttl)
      const pairs = flat.flatMap((key, index) =>
        index % 2 === 0 && key !== MARKER ? [[key, flat[index + 1] ?? ''] as const] : [],
      )
      return flat.length === 0 ? undefined : Object.fromEntries(pairs)
    },
    set: async (id, key, value) => (await run('set', `session:${id}`, key, value)) === 1,
    add: async (id, key, value) => (await run('add', `session:${id}`, key, value)) === 1,
    take: async (id, key) => (await run<string | null>('take', `session:${id}`, key)) ?? undefined,
    destroy: async (id) => void (await reach(redis.del(`session:${id}`))),
    async increment(key, window) {
      const [count, resetIn] = await run<[number, number]>('increment', `count:${key}`, window)
      return { count, resetIn }
    },
    ping: async () => void (await reach(redis.ping())),
    close: () => redis.disconnect(),
  }
}
