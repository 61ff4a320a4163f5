/** Hono puts its middleware's headers in the place of a handler's, cookies included. Given Hono's context, both are kept. */
import type { FrontResponse } from '../core/api/host.js'
import { toList } from '../core/base/values.js'
import type { HostHeaders } from '../hosting/host-headers.js'

export interface HonoContext {
  readonly req: { readonly raw: Request }
  /** The second argument that the server gave to Hono. */
  readonly env: unknown
  get res(): Response
  set res(response: Response | undefined)
}

export function isHonoContext(given: unknown): given is HonoContext {
  return (given as Partial<HonoContext> | undefined)?.req?.raw !== undefined
}

/** Adds to the answer what Hono's middleware has set so far. */
export function joinHeaders({ res }: HonoContext, answer: FrontResponse, hostHeaders: HostHeaders): void {
  const hosts: Record<string, string> = Object.fromEntries(res.headers)
  const reply = {
    getHeaders: () => hosts,
    getHeader: (name: string) => answer.headers[name],
    hasHeader: (name: string) => answer.headers[name] !== undefined,
    removeHeader: (name: string) => delete hosts[name],
  }
  const corrections = hostHeaders.join(reply, answer)
  const cookies = [...res.headers.getSetCookie(), ...toList(answer.headers['set-cookie'])]
  answer.headers = { ...hosts, ...answer.headers, ...(cookies.length > 0 && { 'set-cookie': cookies }) }
  Object.assign(answer.headers, corrections?.())
}

/** Hono merges a response into the one that it holds, unless that is cleared first. */
export function setResponse(context: HonoContext, response: Response): Response {
  context.res = undefined
  context.res = response
  return response
}
