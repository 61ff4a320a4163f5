import { once } from 'node:events'
import { PassThrough } from 'node:stream'
import type { FrontResponse } from '../api/host.js'
import type { EventsOutcome } from '../api/outcomes.js'
import { toJson } from '../base/json.js'
import { interruptible } from '../base/streams.js'
import { isRecord } from '../base/values.js'
import type { Exchange } from '../exchange/exchange.js'
import { respond } from './respond.js'

/** Proxies close a connection that is silent for a minute or so. */
const HEARTBEAT_MS = 15_000
const HEAD_FIELDS = ['event', 'id', 'retry']

export function renderEvents(exchange: Exchange, { source }: EventsOutcome, status: number): FrontResponse {
  const { application, signal } = exchange
  const events = interruptible(source)
  const stream = new PassThrough()
  const write = (text: string) => !stream.writable || stream.write(text)
  const heartbeat = setInterval(() => stream.writableNeedDrain || write(':\n\n'), HEARTBEAT_MS).unref()
  // A client that has stopped reading would never take the end.
  const end = () => void (stream.writableNeedDrain ? stream.destroy() : stream.end())

  async function pump(): Promise<void> {
    while (stream.writable) {
      const next = await events.next()
      if (next.done) return void stream.end()
      if (!write(serialize(next.value))) await once(stream, 'drain', { signal })
    }
  }

  application.openStreams.add(end)
  stream.once('close', () => {
    clearInterval(heartbeat)
    application.openStreams.delete(end)
    exchange.abort()
    void events.return()
  })
  // The comment sends the headers, so the client knows at once that it is connected.
  write(':\n\n')
  if (application.isClosing) end()
  pump().catch((error: Error) => {
    if (!signal.aborted) exchange.notes.breakOff(error)
    end()
  })

  const response = respond(exchange, status, 'text/event-stream; charset=utf-8', stream)
  Object.assign(response.headers, { 'cache-control': 'no-store', 'x-accel-buffering': 'no' })
  return response
}

function serialize(item: unknown): string {
  const isEnvelope =
    isRecord(item) &&
    'data' in item &&
    Object.keys(item).every((key) => key === 'data' || HEAD_FIELDS.includes(key))
  const { data, ...fields }: Record<string, unknown> = isEnvelope ? item : { data: item }
  const head = HEAD_FIELDS.filter((name) => fields[name] !== undefined).map(
    (name) => `${name}: ${String(fields[name]).replace(/[\r\n]/g, ' ')}\n`,
  )
  const lines = (typeof data === 'string' ? data : toJson(data ?? null)).split(/\r\n?|\n/)
  return `${head.join('')}${lines.map((line) => `data: ${line}\n`).join('')}\n`
}
