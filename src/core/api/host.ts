import type { IncomingHttpHeaders } from 'node:http'
import type { Readable } from 'node:stream'
import type { Logger } from '../base/logger.js'
import type { User } from './context.js'
import type { ResponseHeaders } from './outcomes.js'

/** What a host, such as the Fastify adapter or the test client, tells the controller about a request. */
export interface HostRequest {
  readonly id: string
  readonly method: string
  readonly url: string
  readonly basePath: string
  readonly headers: IncomingHttpHeaders
  readonly body: Readable
  /** Address, host and protocol are the host's verdict, so its proxy settings decide what is believed. */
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
  /** Stands in for authentication. Only the test client sets it. */
  readonly user?: User
  onRender?(view: string, model: object): void
  onSignInOrOut?(): void
}

export interface FrontResponse {
  status: number
  /** Names are in lower case. */
  headers: ResponseHeaders
  body: string | Uint8Array | Readable | undefined
}
