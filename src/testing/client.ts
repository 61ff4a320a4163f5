import { Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import type { User } from '../core/api/context.js'
import type { HostRequest } from '../core/api/host.js'
import type { ResponseHeaders } from '../core/api/outcomes.js'
import { toJson } from '../core/base/json.js'
import { SILENT } from '../core/base/logger.js'
import { toList } from '../core/base/values.js'
import type { Controller } from '../core/controller.js'
import { portlessRequest, urlBelow } from '../core/http/portless-host.js'
import { isUsersId } from '../core/session/session.js'
import { CookieJar } from './cookie-jar.js'
import { type Entry, fillForm, flatten, type FormChoice } from './html-form.js'

const MAX_REDIRECTS = 10

interface RequestOptions {
  headers?: Record<string, string>
  /** Sent as a form: multipart where it holds a `File`. */
  form?: object
  /** Sent as JSON, and JSON is asked for. */
  json?: unknown
  /** Sent as it is, as a signed webhook's must be. Name its type in `headers`. */
  body?: string | Uint8Array
  /** False to get a redirect itself. */
  follow?: boolean
}

export interface TestResponse {
  readonly status: number
  readonly headers: ResponseHeaders
  /** Path and query, after any redirects. */
  readonly url: string
  /** The host that answered. */
  readonly host: string
  readonly text: string
  readonly bytes: Buffer
  /** The view that was rendered, and its model. */
  readonly view: string | undefined
  readonly model: Record<string, unknown> | undefined
  /** The cause of a 500, which the page does not show. */
  readonly error: Error | undefined
  /** The messages of a refused form by field, from a page or from problem details. Empty where there are none. */
  readonly errors: Record<string, string>
  json<Value = unknown>(): Value
  /** Sends a form of this page, with its own values under the given ones. It throws on a field that the form lacks. */
  submit(
    values?: object,
    options?: Pick<RequestOptions, 'headers' | 'follow'> & FormChoice,
  ): Promise<TestResponse>
}

/** What the controller tells beside the response. */
type Seen = { -readonly [Key in 'view' | 'model' | 'error' | 'errors']: TestResponse[Key] }

/** One visitor. It keeps cookies and follows redirects. */
export class TestClient {
  readonly #controller: Controller
  readonly #jar = new CookieJar()
  #sessionId: string | undefined
  #user: User | undefined

  /** @internal */
  constructor(controller: Controller) {
    this.#controller = controller
  }

  /** Later requests come from this user, with no password and no `loadUser`. Undefined signs out. */
  signInAs(user: User | undefined): this {
    this.#user = user
    if (!user) this.#forgetSignIn()
    return this
  }

  get(url: string, options?: RequestOptions): Promise<TestResponse> {
    return this.request('GET', url, options)
  }

  post(url: string, options?: RequestOptions): Promise<TestResponse> {
    return this.request('POST', url, options)
  }

  request(
    method: string,
    url: string,
    { form, json, body, ...options }: RequestOptions = {},
  ): Promise<TestResponse> {
    const target = urlBelow(this.#controller.settings.basePath, url)
    if (body !== undefined) return this.#send(method, target, options, new Response(body))
    if (json !== undefined) {
      return this.#send(
        method,
        target,
        { ...options, headers: { accept: 'application/json', ...options.headers } },
        new Response(toJson(json), { headers: { 'content-type': 'application/json' } }),
      )
    }
    const entries =
      form && [...flatten(form)].flatMap(([name, values]) => values.map((value): Entry => [name, value]))
    return this.#send(method, target, options, entries && encode(entries, false))
  }

  /** Disposes of the services. */
  close(): Promise<void> {
    return this.#controller.close()
  }

  get #hosts() {
    return this.#controller.registry.current.commands.hosts
  }

  /** Where tenants have hosts, a redirect may lead to one of those, or back to the config's `origin`. */
  #isOurs(next: URL, from: URL): boolean {
    const isSite = next.origin === this.#controller.settings.origin
    return next.origin === from.origin || this.#hosts.some(({ host }) => isSite || host.match(next.host))
  }

  /** An anonymous visitor's session, with its cart or its form tokens, is kept. */
  #forgetSignIn(): void {
    const { name } = this.#controller.settings.session.cookie
    this.#jar.delete(name, isUsersId)
    if (isUsersId(this.#sessionId)) this.#sessionId = undefined
  }

  async #send(
    method: string,
    url: URL,
    options: RequestOptions,
    content?: Response,
    redirects = 0,
  ): Promise<TestResponse> {
    const { basePath, session } = this.#controller.settings
    const { host = url.host, ...given } = Object.fromEntries(new Headers(options.headers))
    url = atHost(url, host)
    // A browser keeps each host's cookies apart, which matters only where tenants have hosts.
    const cookieHost = this.#hosts.length > 0 ? url.hostname : undefined
    const bytes = Buffer.from((await content?.clone().arrayBuffer()) ?? new ArrayBuffer(0))
    const seen: Seen = { view: undefined, model: undefined, error: undefined, errors: {} }
    const headers: HostRequest['headers'] = {
      accept: 'text/html,*/*;q=0.8',
      host,
      cookie: this.#jar.headerFor(url, cookieHost) || undefined,
      ...(session.header && { [session.header]: this.#sessionId }),
      ...(content && { ...Object.fromEntries(content.headers), 'content-length': String(bytes.length) }),
      ...given,
    }
    const response = await this.#controller.handle(
      portlessRequest(url, {
        method: method.toUpperCase(),
        basePath,
        headers,
        host,
        body: Readable.from([bytes]),
        user: this.#user,
        log: {
          ...SILENT,
          error: (fields: object | string) => void (seen.error ??= (fields as { err?: Error }).err),
        },
        onRender: (view, model) => void Object.assign(seen, { view, model }),
        onFieldErrors: (errors) =>
          (seen.errors = Object.fromEntries(errors.map(({ field, message }) => [field, message]))),
        onSignInOrOut: () => (this.#user = undefined),
      }),
    )
    const { status, headers: received, body = '' } = response
    const answer = body instanceof Readable ? await buffer(body) : Buffer.from(body)
    this.#jar.store(toList(received['set-cookie']), cookieHost)
    if (session.header) this.#sessionId = received[session.header]?.toString() ?? this.#sessionId

    const next =
      status >= 300 && status < 400 && received.location ? new URL(String(received.location), url) : undefined
    if (next && this.#isOurs(next, url) && options.follow !== false) {
      if (redirects === MAX_REDIRECTS) throw new Error(`${url.pathname} redirects in a loop.`)
      const repeats = status === 307 || status === 308
      return this.#send(
        repeats ? method : 'GET',
        next,
        { ...options, headers: given },
        repeats ? content : undefined,
        redirects + 1,
      )
    }
    const text = answer.toString()
    return {
      status,
      headers: received,
      url: url.pathname + url.search,
      host,
      text,
      bytes: answer,
      ...seen,
      json: <Value>() => JSON.parse(text) as Value,
      submit: async (values = {}, { form: wanted, force, button, ...rest } = {}) => {
        const form = fillForm(text, values, { form: wanted, force, button })
        const action = new URL(form.action, url)
        if (form.method === 'POST') {
          return this.#send('POST', action, rest, encode(form.entries, form.isMultipart))
        }
        action.search = await encode(form.entries, false).text()
        return this.#send('GET', action, rest)
      },
    }
  }
}

function atHost(url: URL, host: string): URL {
  return host === url.host ? url : Object.assign(new URL(url), { port: '', host })
}

function encode(entries: Entry[], isMultipart: boolean): Response {
  const body =
    isMultipart || entries.some(([, value]) => value instanceof Blob) ? new FormData() : new URLSearchParams()
  for (const [name, value] of entries) body.append(name, value as string)
  return new Response(body)
}
