import type { Limits } from '../api/policies.js'
import { HttpError } from '../base/http-error.js'
import type { Exchange } from '../exchange/exchange.js'
import { charsetOf, decodeText } from '../http/charset.js'
import { type Fields, parseUrlEncoded } from '../http/url-encoded.js'
import { parseJson } from './json.js'
import { readBytes } from './read-body.js'

const TYPES = 'application/x-www-form-urlencoded, multipart/form-data, application/json'

export class Body {
  constructor(
    /** Of a form. Undefined for JSON. */
    readonly fields: Fields<string | File> | undefined,
    readonly json?: unknown,
    /** The fields whose files were over the limit. */
    readonly oversized: readonly string[] = [],
  ) {}

  text(name: string): string | undefined {
    const value: unknown = (this.fields ?? (this.json as Fields | null))?.[name]
    return typeof value === 'string' ? value : undefined
  }
}

/** Reads and parses the body, once a request. An empty one without a type is no body. */
export function parseBody(exchange: Exchange): Promise<Body | undefined> {
  return (exchange.body ??= parse(exchange, exchange.running.limits))
}

async function parse(exchange: Exchange, limits: Limits): Promise<Body | undefined> {
  const { contentType, headers, hasJsonBody } = exchange.request
  const charset = charsetOf(headers['content-type'])
  if (contentType === 'multipart/form-data') {
    const { parseMultipart } = await import('./multipart.js')
    const { fields, oversized } = await parseMultipart(exchange, limits, charset)
    return new Body(fields, undefined, oversized)
  }
  if (contentType === 'application/x-www-form-urlencoded') {
    const bytes = await readBytes(exchange, limits)
    return new Body(parseUrlEncoded(bytes.toString('latin1'), limits.fields, charset))
  }
  if (hasJsonBody) {
    const bytes = await readBytes(exchange, limits)
    return bytes.length === 0 ? undefined : new Body(undefined, parseJson(decodeText(bytes, charset), limits))
  }
  if (!(Number(headers['content-length']) > 0) && !headers['transfer-encoding']) return undefined
  throw new HttpError(415, `This address takes ${TYPES}.`, { headers: { accept: TYPES } })
}
