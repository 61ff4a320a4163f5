import { randomUUID } from 'node:crypto'
import { Readable } from 'node:stream'
import type { HostRequest } from '../api/host.js'
import { SILENT } from '../base/logger.js'

/** A request that came over no socket, for the test client and `front-command explain`. */
export function portlessRequest(
  url: URL,
  given: Partial<HostRequest> & Pick<HostRequest, 'method' | 'basePath'>,
): HostRequest {
  return {
    id: randomUUID(),
    url: url.pathname + url.search,
    body: Readable.from([]),
    ip: '127.0.0.1',
    host: url.host,
    secure: url.protocol === 'https:',
    log: SILENT,
    logsRequests: false,
    hungUp: false,
    onHangUp: () => {},
    watchReader: () => {},
    ...given,
    headers: { host: url.host, ...given.headers },
  }
}

/** A path may be given with the base path or without. */
export function urlBelow(basePath: string, address: string): URL {
  const url = new URL(address, 'http://localhost')
  if (!`${url.pathname}/`.startsWith(`${basePath}/`)) url.pathname = basePath + url.pathname
  return url
}
