import { CLIENT_HUNG_UP, HttpError } from '../base/http-error.js'
import type { Exchange } from '../exchange/exchange.js'

/** One line a request. The query is left out, since it may hold credentials. */
export function logRequest(exchange: Exchange, sent: number): void {
  const { request, host, notes, trail } = exchange
  const { error } = notes
  const isRefusal = error instanceof HttpError && error.status < 500
  const isFault =
    error !== undefined && !isRefusal && (error instanceof HttpError || sent >= 500 || notes.hasBrokenOff)
  if (!isFault && !host.logsRequests) return

  const mark = request.url.indexOf('?')
  const line = {
    id: request.id,
    method: request.method,
    path: mark < 0 ? request.url : request.url.slice(0, mark),
    command: trail[0]?.name,
    forwardedTo: exchange.wasForwarded ? exchange.running.name : undefined,
    status: host.hungUp && !notes.stream ? CLIENT_HUNG_UP : sent,
    duration: Math.round((performance.now() - exchange.startedAt) * 100) / 100,
    user: exchange.user?.id,
    // A deliberate refusal has no stack worth reading.
    err: isRefusal ? undefined : error,
  }
  const level = isFault ? 'error' : 'info'
  try {
    host.log[level](line, 'request')
  } catch {
    // The logger's serializer failed on the error. After a stream, nothing else would catch that.
    host.log[level]({ ...line, err: undefined, error: error?.message }, 'request')
  }
}
