import type { IncomingHttpHeaders } from 'node:http'
import { parse as parseCookies } from 'cookie'
import type { FrontRequest, Query } from '../api/context.js'
import type { HostRequest } from '../api/host.js'
import { HttpError } from '../base/http-error.js'
import { parseUrlEncoded } from './url-encoded.js'

const NONE = Object.freeze(Object.create(null) as Record<string, undefined>)

export class IncomingRequest implements FrontRequest {
  readonly id: string
  readonly url: string
  readonly basePath: string
  readonly headers: IncomingHttpHeaders
  method: string
  path: string
  query: Query
  params: FrontRequest['params'] = NONE
  /** Why the request cannot be served at all. It is thrown inside the filters, so that they see it. */
  readonly refusal: Error | undefined
  readonly #host: HostRequest
  #cookies: FrontRequest['cookies'] | undefined

  constructor(host: HostRequest, maxFields: number) {
    this.#host = host
    this.id = host.id
    this.method = host.method
    this.headers = host.headers
    this.basePath = host.basePath
    this.refusal = host.refusal
    // A proxy may send the absolute form, `GET http://host/path`.
    this.url = host.url.startsWith('/') ? host.url : host.url.replace(/^(\w+:\/\/[^/?]*\/?)?/, '/')
    const mark = this.url.indexOf('?')
    this.path = below(this.basePath, mark < 0 ? this.url : this.url.slice(0, mark))
    try {
      this.query = parseUrlEncoded(mark < 0 ? '' : this.url.slice(mark + 1), maxFields)
    } catch (error) {
      this.query = {}
      this.refusal ??= new HttpError(400, (error as HttpError).message)
    }
  }

  get cookies(): FrontRequest['cookies'] {
    return (this.#cookies ??= this.headers.cookie ? parseCookies(this.headers.cookie) : NONE)
  }

  /** `cookies` holds only the first of a name. */
  cookiesNamed(name: string): (string | undefined)[] {
    const header = this.headers.cookie ?? ''
    const isRepeated = header.includes(';') && header.indexOf(`${name}=`) !== header.lastIndexOf(`${name}=`)
    return isRepeated ? header.split(';').map((pair) => parseCookies(pair)[name]) : [this.cookies[name]]
  }

  get contentType(): string | undefined {
    const header = this.headers['content-type']
    const end = header?.indexOf(';') ?? -1
    return (end < 0 ? header : header?.slice(0, end))?.trim().toLowerCase()
  }

  get ip(): string {
    return this.#host.ip
  }

  get host(): string {
    return this.#host.host
  }

  get secure(): boolean {
    return this.#host.secure
  }

  get isSafe(): boolean {
    return this.method === 'GET' || this.method === 'HEAD' || this.method === 'OPTIONS'
  }

  /** Only a browser that navigates asks for HTML by name. */
  get isFromBrowser(): boolean {
    return this.headers.accept?.includes('text/html') ?? false
  }

  get hasJsonBody(): boolean {
    const type = this.contentType
    return type !== undefined && (type === 'application/json' || type.endsWith('+json'))
  }
}

/** Drops as many segments as the base path has. The host matched them, however they are spelled. */
function below(basePath: string, path: string): string {
  return basePath === '' ? path : `/${path.split('/').slice(basePath.split('/').length).join('/')}`
}
