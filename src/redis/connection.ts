import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
// Before 5.3, ioredis has no export named Redis.
import ioredis, { type Cluster, type Redis } from 'ioredis'
import { FrontError } from '../core/base/front-error.js'
import { storeUnavailable } from '../core/session/timed-store.js'
import { beforeDeadline, type ScriptReply } from './scripts.js'

/** A script may start this long after it was asked for. The rest of `TIMEOUT_MS` is for its answer's way back. */
const DEADLINE_MS = 1500
const TIMEOUT_MS = 2000
/** Added to a wait for the deadline, since a timer may fire early and a script reads whole milliseconds. */
const CLOCK_SLACK_MS = 100

export type RedisClient = Redis | Cluster

/** Runs scripts so that each is either done when its promise settles, or never will be. */
export class Connection {
  readonly client: RedisClient
  readonly #isOurs: boolean
  #connectionError: unknown
  /** Redis's clock less `performance.now()`. Until an answer has told it, every deadline has passed. */
  #clockOffset: number | undefined
  /** Which of `CLOCKS` to read: the first that Redis has not refused. */
  #clock = 0
  /** How often the client has become ready. Each time, it sends the commands that were waiting. */
  #connections = 0
  readonly #countConnection = (): void => void this.#connections++

  constructor(target: string | RedisClient) {
    if (typeof target === 'object' && typeof target?.defineCommand !== 'function') {
      throw new FrontError(
        'FC_CONFIG_INVALID',
        'redisStore() takes a URL, or a Redis or Cluster of the package ioredis.',
      )
    }
    this.#isOurs = typeof target !== 'object'
    this.client = typeof target === 'object' ? target : this.#open(target)
    this.client.on('ready', this.#countConnection)
  }

  async run<Result>(script: string, key: string, args: (string | number)[]): Promise<Result> {
    const deadline = performance.now() + DEADLINE_MS
    let timer: NodeJS.Timeout | undefined
    const silence = new Promise<never>((_resolve, reject) => {
      timer = setTimeout(() => {
        reject(new Error(`Redis did not answer within ${TIMEOUT_MS} ms.`))
        // A machine that has vanished closes no connection, and its address may lead to another by now.
        if (this.#isOurs) this.#reconnect()
      }, TIMEOUT_MS)
    })
    try {
      return await Promise.race([this.#runBy<Result>(deadline, script, key, args), silence])
    } catch (cause) {
      throw storeUnavailable(this.#connectionError ?? cause)
    } finally {
      clearTimeout(timer)
    }
  }

  /** The application's own client stays open. */
  close(): void {
    this.client.off('ready', this.#countConnection)
    if (this.#isOurs) this.client.disconnect()
  }

  #open(url: string): Redis {
    return new ioredis.default(url, {
      lazyConnect: true,
      connectTimeout: TIMEOUT_MS,
      commandTimeout: TIMEOUT_MS,
      // While Redis is away, a request fails at the next attempt to connect.
      maxRetriesPerRequest: 0,
      autoResendUnfulfilledCommands: false,
      retryStrategy: (attempt) => Math.min(attempt * 50, 500),
      maxLoadingRetryTime: 500,
    })
      .on('error', (error) => (this.#connectionError = error))
      .on('ready', () => (this.#connectionError = undefined))
  }

  /** Tries again only where Redis has said that it did nothing. */
  async #runBy<Result>(
    deadline: number,
    script: string,
    key: string,
    args: (string | number)[],
  ): Promise<Result> {
    let hasReconnected = false
    while (performance.now() < deadline) {
      const byRedisClock = this.#clockOffset === undefined ? 0 : Math.floor(deadline + this.#clockOffset)
      const wasReady = this.client.status === 'ready'
      const connectionsBefore = this.#connections
      const clock = this.#clock
      try {
        const reply = await this.client.eval(beforeDeadline(script, clock), 1, key, ...args, byRedisClock)
        if (reply === null) {
          this.#clock = Math.max(this.#clock, clock + 1)
          continue
        }
        const [now, hasRun, result] = reply as ScriptReply<Result>
        this.#clockOffset = Number(now) - performance.now()
        if (Number(hasRun) === 1) return result
      } catch (error) {
        if (isFromReplica(error) && !hasReconnected && !this.client.isCluster) {
          hasReconnected = true
          this.#reconnect()
          await once(this.client, 'ready', { signal: AbortSignal.timeout(DEADLINE_MS) })
          continue
        }
        const isSent = wasReady || this.#connections > connectionsBefore
        // The connection broke with the script on its way, so it is refused only once it can no longer run.
        if (isSent && !isReply(error)) await sleep(Math.max(deadline + CLOCK_SLACK_MS - performance.now(), 0))
        throw error
      }
    }
    throw new Error(`Redis did not start a command within ${DEADLINE_MS} ms.`)
  }

  #reconnect(): void {
    if (this.client.status === 'ready') this.client.disconnect(true)
  }
}

const isReply = (error: unknown): error is Error => error instanceof Error && error.name === 'ReplyError'

/** After a failover, the connection still leads to the old primary, while its address leads to the new one. */
const isFromReplica = (error: unknown) => isReply(error) && /\b(READONLY|UNBLOCKED)\b/.test(error.message)
