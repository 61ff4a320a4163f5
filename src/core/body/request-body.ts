import type { Limits } from '../api/policies.js'
import { HttpError } from '../base/http-error.js'
import { charsetOf, decodeText } from '../http/charset.js'
import { tooLarge } from '../http/refusals.js'
import { type Fields, parseUrlEncoded } from '../http/url-encoded.js'
import { parseJson } from './json.js'
import { type BodyContext, readChunks } from './read-body.js'
import { UploadFolder } from './upload-folder.js'

const TYPES = 'application/x-www-form-urlencoded, multipart/form-data, application/json'

const unsupportedType = () =>
  new HttpError(415, `This address takes ${TYPES}.`, { headers: { accept: TYPES } })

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

/** One request's body. It is read at most once, and parsed at most once. */
export class RequestBody {
  readonly #context: BodyContext
  #bytes: Promise<Buffer> | undefined
  #parsed: Promise<Body | undefined> | undefined
  #uploads: UploadFolder | undefined

  constructor(context: BodyContext) {
    this.#context = context
  }

  /** What `parse` gave, if anything has called it. */
  get parsed(): Promise<Body | undefined> | undefined {
    return this.#parsed
  }

  get hasUploads(): boolean {
    return this.#uploads !== undefined
  }

  async bytes(limits: Limits): Promise<Buffer> {
    const bytes = await (this.#bytes ??= this.#read(limits))
    // It may have been read under another command's limit.
    if (bytes.length > limits.body) throw tooLarge(limits.body)
    return bytes
  }

  /** For a command that reads the bytes itself, as it does to check a signature. */
  exactBytes(limits: Limits): Promise<Buffer> {
    if (this.#context.host.isBodyRebuilt) {
      this.#context.log.warn(
        "The host's middleware has parsed this body, so its bytes may differ from those sent. Mount app.handle before the parser, or let the parser keep them in request.rawBody.",
      )
    }
    return this.bytes(limits)
  }

  /** An empty body without a type is no body. */
  parse(limits: Limits): Promise<Body | undefined> {
    return (this.#parsed ??= this.#parse(limits))
  }

  /** For a request that is refused. Its files are not stored, and count as oversized. */
  parseText(limits: Limits): Promise<Body | undefined> {
    return (this.#parsed ??= this.#parse(limits, false))
  }

  async removeUploads(): Promise<void> {
    try {
      await this.#uploads?.remove()
    } catch (err) {
      this.#context.log.error({ err }, 'Temporary files could not be removed.')
    }
  }

  async #read(limits: Limits): Promise<Buffer> {
    const chunks: Buffer[] = []
    const bounds = { maxBytes: limits.body, tooLarge, patience: limits.bodyTimeout }
    await readChunks(this.#context, (chunk) => void chunks.push(chunk), bounds)
    return Buffer.concat(chunks)
  }

  async #parse(limits: Limits, keepsFiles = true): Promise<Body | undefined> {
    const { contentType, headers, hasJsonBody } = this.#context.request
    const charset = charsetOf(headers['content-type'])
    if (contentType === 'multipart/form-data') {
      const { parseMultipart } = await import('./multipart.js')
      if (keepsFiles) this.#uploads = new UploadFolder()
      const { fields, oversized } = await parseMultipart(this.#context, this.#uploads, limits, charset)
      return new Body(fields, undefined, oversized)
    }
    if (contentType === 'application/x-www-form-urlencoded') {
      const bytes = await this.bytes(limits)
      return new Body(parseUrlEncoded(bytes.toString('latin1'), limits.fields, charset))
    }
    if (hasJsonBody) {
      const bytes = await this.bytes(limits)
      if (bytes.length === 0) return undefined
      return new Body(undefined, parseJson(decodeText(bytes, charset), limits))
    }
    if (Number(headers['content-length']) > 0 || headers['transfer-encoding']) throw unsupportedType()
    if (headers['content-length'] === undefined) {
      // HTTP/2 need not announce a body, so only reading tells whether there is one.
      const bounds = { maxBytes: 0, tooLarge: unsupportedType, patience: limits.bodyTimeout }
      await readChunks(this.#context, () => {}, bounds)
    }
    return undefined
  }
}
