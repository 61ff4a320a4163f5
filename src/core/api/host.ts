import type { IncomingHttpHeaders } from 'node:http'
import type { Readable } from 'node:stream'
import type { FieldError } from '../base/http-error.js'
import type { Logger } from '../base/logger.js'
import type { State, User } from './context.js'
import type { ResponseHeaders } from './outcomes.js'

/** What a host, such as the Fastify adapter or the test client, tells the controller about a request. */
export interface HostRequest {
  readonly id: string
  readonly method: string
  readonly url: string
  readonly basePath: string
  readonly headers: IncomingHttpHeaders
  readonly body: Readable
  /** The host's middleware has parsed the body, and `body` spells it anew. */
  readonly isBodyRebuilt?: boolean
  /** Throws if the host's middleware has cut short the names of fields that this schema needs. */
  readonly checkNames?: ((input: FieldShape) => void) | undefined
  /** Address, host and protocol are the host's to tell, so its proxy settings decide what is believed. */
  readonly ip: string
  readonly host: string
  readonly secure: boolean
  readonly log: Logger
  /** False where the logger would drop the request's line, which is then not put together. */
  readonly logsRequests: boolean
  readonly hungUp: boolean
  onHangUp(listener: () => void): void
  /** Set where the host has already refused the request, and only wants the answer and the log line. */
  readonly refusal?: Error
  /** Stands in for authentication: from the plugin's `fromHost`, or the test client's `signInAs`. */
  readonly user?: User
  /** The host has checked the request's credentials, so a bearer token among them is not looked up again. */
  readonly hasCheckedUser?: boolean
  /** What the request's `state` begins with. */
  readonly state?: State
  /**
   * Calls `onStall` and cuts the connection if the client takes nothing of a large text or of bytes for `patience`
   * milliseconds. A host that cannot tell gets such a body as a stream, which the controller watches.
   */
  watchReader?(patience: number, onStall: () => void): void
  /** A rate limit needs `ip`, which is empty. The host says what to do about it, by a warning or by throwing. */
  onMissingAddress?(): void
  onRender?(view: string, model: object): void
  onFieldErrors?(errors: readonly FieldError[]): void
  onSignInOrOut?(): void
}

/** As much of a schema as a host needs. */
export interface FieldShape {
  readonly kind: string
  child(key: string): FieldShape | undefined
}

export interface FrontResponse {
  status: number
  /** Names are in lower case. */
  headers: ResponseHeaders
  body: string | Uint8Array | Readable | undefined
}
