import type { Store } from '../core/api/store.js'
import { Connection, type RedisClient } from './connection.js'
import { SCRIPTS } from './scripts.js'

/** Redis has no empty hash, so each session holds this field too. */
const MARKER = ''
/** A key's name decides its shard, so it takes many keys to try them all. */
const CLUSTER_PROBES = 64

interface RedisStore extends Store {
  /** Rejects when a write would: Redis is away, full, read-only or cannot save. */
  ping(): Promise<void>
  close(): void
}

/**
 * Keeps sessions, form tokens and rate counts in Redis, for several processes. It needs the package `ioredis`.
 * Give it a URL, or a client of your own, as for Sentinel or Cluster. That one is yours to close.
 *
 *     defineConfig({ session: { store: redisStore(process.env.REDIS_URL) } })
 */
export function redisStore(target: string | RedisClient, { prefix = 'front-command:' } = {}): RedisStore {
  const connection = new Connection(target)
  const run = <Result>(script: keyof typeof SCRIPTS, key: string, ...args: (string | number)[]) =>
    connection.run<Result>(SCRIPTS[script], prefix + key, args)

  return {
    create: (id, fields, ttl) =>
      run('create', `session:${id}`, ttl, MARKER, '', ...Object.entries(fields).flat()),
    async read(id, ttl) {
      const flat = await run<string[]>('read', `session:${id}`, ttl)
      const pairs = flat.flatMap((key, index) =>
        index % 2 === 0 && key !== MARKER ? [[key, flat[index + 1] ?? ''] as const] : [],
      )
      return flat.length === 0 ? undefined : Object.fromEntries(pairs)
    },
    // A client with `stringNumbers` gives each number as a text.
    set: async (id, key, value) => Number(await run('set', `session:${id}`, key, value)) === 1,
    add: async (id, key, value) => Number(await run('add', `session:${id}`, key, value)) === 1,
    take: (id, key) => run('take', `session:${id}`, key),
    destroy: (id) => run('destroy', `session:${id}`),
    async increment(key, window) {
      const [count, resetIn] = await run<unknown[]>('increment', `count:${key}`, window)
      return { count: Number(count), resetIn: Number(resetIn) }
    },
    async ping() {
      const length = connection.client.isCluster ? CLUSTER_PROBES : 1
      // A count needs no command and no key that the store's user would not need anyway.
      await Promise.all(Array.from({ length }, (_, index) => run('increment', `count:ping ${index}`, 1000)))
    },
    close: () => connection.close(),
  }
}
