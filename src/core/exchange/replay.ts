/** A GET that the server makes of one of its own pages, for the visitor of another request, to draw a form as that page does. */
import { Readable } from 'node:stream'
import type { FrontResponse, HostRequest } from '../api/host.js'
import type { PageForms, Refused } from '../forms/page/index.js'
import { isLocalPath } from '../http/headers.js'
import type { LazySession } from '../session/session.js'
import { Exchange } from './exchange.js'

/** Of the outer request's headers, these would ask for something other than the page. */
const NOT_PASSED_ON = /^(content-|if-|transfer-encoding$|range$)/

export class Replay extends Exchange {
  /** The page's forms and its response, as they were before any filter. Undefined if it ended in anything but a page. */
  drawn: { forms: PageForms; response: FrontResponse } | undefined

  /** Without `refused`, the page is drawn only to learn its controls. */
  private constructor(
    private readonly outer: Exchange,
    url: string,
    readonly refused: Refused | undefined,
    asPart: boolean,
  ) {
    super(outer.application, outer.registry, hostOf(outer.host, url, refused !== undefined, asPart))
  }

  /** The page passes its own filters and guards, so it shows nothing that the visitor could not have asked for. `asPart` asks as htmx would. */
  static async run(
    outer: Exchange,
    url: string,
    refused?: Refused,
    asPart = false,
  ): Promise<Replay | undefined> {
    if (!isLocalPath(url) || !`${url}/`.startsWith(outer.request.basePath)) return undefined
    const replay = new Replay(outer, url, refused, asPart)
    const { status, body } = await outer.inTime(outer.application.replay(replay))
    if (body instanceof Readable) body.destroy()
    replay.notes.closeStreams()
    return status === 200 && replay.drawn ? replay : undefined
  }

  override get session(): LazySession {
    return this.refused ? this.outer.session : withoutWrites(this.outer.session)
  }
}

/** A page that nobody sees must not replace what the real one has put into the session, such as the answer to a puzzle. */
export function withoutWrites(session: LazySession): LazySession {
  const ignore = () => Promise.resolve()
  return withMembers(session, { set: ignore, delete: ignore })
}

/** The same object, but for these members. */
export function withMembers<Target extends object>(target: Target, members: Partial<Target>): Target {
  return new Proxy(target, {
    get(_, name) {
      const member: unknown = Reflect.get(Object.hasOwn(members, name) ? members : target, name)
      return typeof member === 'function' ? (member.bind(target) as unknown) : member
    },
  })
}

function hostOf(host: HostRequest, url: string, isShown: boolean, asPart: boolean): HostRequest {
  const passed = Object.entries(host.headers).filter(
    ([name]) => !NOT_PASSED_ON.test(name) && (isShown || !/^(hx-|turbo-)/.test(name)),
  )
  // A prefetch uses up no flash and no draft.
  const headers = {
    ...Object.fromEntries(passed),
    accept: 'text/html',
    'sec-purpose': 'prefetch',
    ...(asPart && { 'hx-request': 'true' }),
  }
  const onRender = isShown ? host.onRender?.bind(host) : undefined
  return withMembers(host, {
    method: 'GET',
    url,
    headers,
    body: Readable.from([]),
    onRender,
    onFieldErrors: undefined,
  })
}

/** The page that held a form which another command has received. A form of release 1.2 does not name it, nor one that `when.params` has led elsewhere. */
export function pageOfForm(
  exchange: Exchange,
  named: string | undefined,
  command?: string,
): string | undefined {
  const { request } = exchange
  const referer = URL.parse(String(request.headers['hx-current-url'] ?? request.headers.referer))
  if (named !== undefined || referer?.host === request.host) {
    return named ?? `${referer?.pathname}${referer?.search}`
  }
  try {
    return command ? exchange.urlFor(command, request.params, 'GET') : request.url
  } catch {
    return undefined
  }
}
