import { HttpError } from '../base/http-error.js'
import type { Exchange } from '../exchange/exchange.js'

/** One line a request. The query is left out, since it may hold credentials. */
export function logRequest(exchange: Exchange, sent: number): void {
  const { request, host, error, trail } = exchange
  const isRefusal = error instanceof HttpError && error.status < 500
  const isFault =
    error !== undefined && !isRefusal && (error instanceof HttpError || sent >= 500 || exchange.hasBrokenOff)
  if (!isFault && !host.logsRequests) return

  const mark = request.url.indexOf('?')
  const line = {
    id: request.id,
    method: request.method,
    path: mark < 0 ? request.url : request.url.slice(0, mark),
    command: trail[0]?.name,
    forwardedTo: trail.length > 1 ? exchange.running.name : undefined,
    status: host.hungUp && !exchange.stream ? 499 : sent,
    duration: Math.round((performance.now() - exchange.startedAt) * 100) / 100,
    user: exchange.user?.id,
    // A deliberate refusal has no stack worth reading.
    err: isRefusal ? undefined : error,
  }
  host.log[isFault ? 'error' : 'info'](line, 'request')
}
