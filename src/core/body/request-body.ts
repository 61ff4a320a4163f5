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
    /** Those that it was read under, where they are wider than its command's. */
    readonly limits?: Limits,
  ) {}

  text(name: string): string | undefined {
    const value: unknown = (this.fields ?? (this.json as Fields | null))?.[name]
    return typeof value === 'string' ? value : undefined
  }
}

/** Gives wider limits, where the server itself has drawn a form that does not fit into the command's. */
export type Widen = () => Promise<Limits>

/** One request's body. It is read at most once, and parsed at most once. */
export class RequestBody {
  /** Runs with the removal of the uploads, unless the request has failed. */
  afterSuccess: (() => Promise<unknown>) | undefined
  readonly #context: BodyContext
  #bytes: Promise<Buffer> | undefined
  #parsed: Promise<Body | undefined> | undefined
  #uploads: UploadFolder | undefined
  #addedUploads = 0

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
  parse(limits: Limits, widen?: Widen): Promise<Body | undefined> {
    return (this.#parsed ??= this.#parse(limits, true, widen))
  }

  /** For a request that is refused. Its files are not stored, and count as oversized. */
  parseText(limits: Limits): Promise<Body | undefined> {
    return (this.#parsed ??= this.#parse(limits, false))
  }

  /** For a file that joins the request's uploads, and is removed with them. */
  newUploadPath(): Promise<string> {
    return (this.#uploads ??= new UploadFolder()).pathOf(`added-${this.#addedUploads++}`)
  }

  async removeUploads(): Promise<void> {
    try {
      if (!this.#context.notes.error) await this.afterSuccess?.()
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

  async #parse(limits: Limits, keepsFiles: boolean, widen?: Widen): Promise<Body | undefined> {
    const { contentType, headers, hasJsonBody } = this.#context.request
    const charset = charsetOf(headers['content-type'])
    if (contentType === 'multipart/form-data') {
      const { parseMultipart } = await import('./multipart.js')
      if (keepsFiles) this.#uploads = new UploadFolder()
      const growing = { ...limits }
      const grow = widen && (async () => void Object.assign(growing, await widen()))
      const { fields, oversized } = await parseMultipart(this.#context, this.#uploads, growing, charset, grow)
      return new Body(fields, undefined, oversized, growing)
    }
    if (contentType === 'application/x-www-form-urlencoded') {
      const { host, running } = this.#context
      if (running.input) host.checkNames?.(running.input)
      // Without an announced length, only reading tells whether it fits.
      if (
        widen &&
        !(Number(headers['content-length'] ?? (headers['transfer-encoding'] ? NaN : 0)) <= limits.body)
      ) {
        limits = await widen()
      }
      const text = (await this.bytes(limits)).toString('latin1')
      if (widen && text.length > limits.fields && text.split('&', limits.fields + 1).length > limits.fields) {
        limits = await widen()
      }
      return new Body(parseUrlEncoded(text, limits.fields, charset), undefined, [], limits)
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
