import { isIPv6 } from 'node:net'
import { HttpError } from '../base/http-error.js'
import type { Command } from '../commands/command.js'
import type { Exchange } from '../exchange/exchange.js'

export async function countRequest(
  exchange: Exchange,
  limit: NonNullable<Command['rateLimit']>,
): Promise<void> {
  const { request, user } = exchange
  const counted = request.method === 'HEAD' ? 'GET' : request.method
  if (limit.methods?.every((method) => method !== counted)) return
  // A `forwardTo` within one bucket is still one request.
  if (exchange.countedIn?.includes(limit.bucket)) return
  ;(exchange.countedIn ??= []).push(limit.bucket)

  const who = limit.by === 'user' && user ? `user:${user.id}` : `address:${networkOf(request.ip)}`
  const { count, resetIn } = await exchange.controller.store.increment(`${limit.bucket}:${who}`, limit.window)
  if (count <= limit.max) return
  const seconds = String(Math.max(1, Math.ceil(resetIn / 1000)))
  throw new HttpError(429, exchange.t('front.tooManyRequests', { seconds }), {
    headers: { 'retry-after': seconds },
  })
}

/** One IPv6 subscriber holds a whole /64, so all of it counts as one address. */
function networkOf(ip: string): string {
  if (!isIPv6(ip) || ip.includes('.')) return ip.replace(/^::ffff:/i, '')
  const [head = [], tail = []] = ip.split('::').map((half) => (half ? half.split(':') : []))
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail]
  return groups
    .slice(0, 4)
    .map((group) => parseInt(group, 16).toString(16))
    .join(':')
}
