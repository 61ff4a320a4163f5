import ipaddr from 'ipaddr.js'
import type { Context, FrontRequest } from '../api/context.js'
import type { HostRequest } from '../api/host.js'
import type { BucketedLimit } from '../api/policies.js'
import type { Store } from '../api/store.js'
import { hangUp } from '../base/http-error.js'

export function isCounted({ methods }: BucketedLimit, { method }: FrontRequest): boolean {
  const counted = method === 'HEAD' ? 'GET' : method
  return methods?.some((one) => one === counted) ?? true
}

/** Counts one request. Resolves to the seconds that its sender must wait, or to undefined within the limit. */
export async function countRequest(
  store: Store,
  limit: BucketedLimit,
  { host, user }: Pick<Context, 'user'> & { host: HostRequest },
): Promise<number | undefined> {
  const who = limit.by === 'user' && user ? `user:${user.id}` : `address:${networkOf(addressOf(host))}`
  const { count, resetIn } = await store.increment(`${limit.bucket}:${who}`, limit.window)
  return count <= limit.max ? undefined : Math.max(1, Math.ceil(resetIn / 1000))
}

function addressOf(host: HostRequest): string {
  const { ip } = host
  // A closed socket has no address any more.
  if (ip === '' && host.hungUp) throw hangUp()
  if (ip === '') host.onMissingAddress?.()
  return ip
}

/** One IPv6 subscriber holds a whole /64, so all of it counts as one address. */
export function networkOf(ip: string): string {
  if (!ipaddr.IPv6.isValid(ip)) return ip
  const address = ipaddr.IPv6.parse(ip)
  if (address.isIPv4MappedAddress()) return address.toIPv4Address().toString()
  return address.parts
    .slice(0, 4)
    .map((group) => group.toString(16))
    .join(':')
}
