import type { Readable } from 'node:stream'
import type { ResponseHeaders } from '../api/outcomes.js'
import type { Cors } from '../api/policies.js'
import { closeSource, hearErrors } from '../base/streams.js'
import type { IncomingRequest } from './request.js'

/** What the response must say, whichever outcome it comes from, and what must be closed after it. */
export class ResponseNotes {
  #vary = ''
  #isPersonal = false
  #cors: Cors | undefined
  #validators: ResponseHeaders | undefined
  #ownTag: string | undefined
  #stream: Readable | undefined
  #source: unknown
  #error: Error | undefined
  #hasBrokenOff = false
  #nonce: string | undefined

  get vary(): string {
    return this.#vary
  }

  /** Notes that the response depends on a request header. */
  varyBy(header: string): void {
    if (this.#vary === '') this.#vary = header
    else if (this.#vary !== header && !this.#vary.split(', ').includes(header)) this.#vary += `, ${header}`
  }

  get isPersonal(): boolean {
    return this.#isPersonal
  }

  /** Notes that the response holds something of this visitor's alone. */
  markPersonal(): void {
    this.#isPersonal = true
  }

  get nonce(): string | undefined {
    return this.#nonce
  }

  /** Notes the nonce that the page holds. A CSP nonce must be unguessable, so no shared cache may store the page. */
  useNonce(nonce: string): void {
    this.#nonce = nonce
    this.markPersonal()
  }

  get cors(): Cors | undefined {
    return this.#cors
  }

  useCors(cors: Cors | undefined): void {
    this.#cors = cors
  }

  get validators(): ResponseHeaders | undefined {
    return this.#validators
  }

  useValidators(validators: ResponseHeaders | undefined): void {
    this.#validators = validators
  }

  get ownTag(): string | undefined {
    return this.#ownTag
  }

  /** Notes an ETag that the controller itself compares, so that compression may give each coding its own. */
  useOwnTag(etag: string): void {
    this.#ownTag = etag
  }

  get stream(): Readable | undefined {
    return this.#stream
  }

  /** Takes the response's stream, and closes that of any response which it replaces. */
  hold(stream: Readable): void {
    if (stream === this.#stream) return
    this.#stream?.destroy()
    this.#stream = hearErrors(stream)
  }

  /** Takes what the command opened, which an interceptor or an error may keep from being sent. */
  holdSource(source: unknown): void {
    this.#source = source
  }

  closeStreams(): void {
    this.#stream?.destroy()
    if (this.#source) closeSource(this.#source)
  }

  /** The error that the log line reports. */
  get error(): Error | undefined {
    return this.#error
  }

  /** Drops the ETag and Last-Modified, which describe the page and not the error page. */
  fail(error: Error): void {
    this.#error = error
    this.#validators = undefined
  }

  get hasBrokenOff(): boolean {
    return this.#hasBrokenOff
  }

  /** Once a response has begun, only the log can tell of an error. */
  breakOff(error: Error): void {
    this.#error ??= error
    this.#hasBrokenOff = true
  }
}

/** A request, and the notes for its response: all that the protocol's rules need. */
export interface Conversation {
  readonly request: IncomingRequest
  readonly notes: ResponseNotes
}
