import type { IncomingMessage, ServerResponse } from 'node:http'
import type { FrontResponse } from '../core/api/host.js'
import type { Logger } from '../core/base/logger.js'
import { logsRequests } from './request-log.js'
import { dropRest, hasUnreadBody } from './unread-body.js'

/** HTTP/2 forbids these, and Node.js throws on them. */
const HTTP1_ONLY = ['connection', 'keep-alive', 'proxy-connection', 'transfer-encoding', 'upgrade']

/** The life of a request and its response on a server of Node.js, whichever framework has them too. */
export abstract class NodeRequest {
  #hasAnswered = false

  constructor(
    readonly id: string,
    readonly incoming: IncomingMessage,
    readonly response: ServerResponse,
    readonly log: Logger,
  ) {}

  /** Whether the host's own answer came first. */
  protected abstract get isAnsweredByHost(): boolean

  get logsRequests(): boolean {
    return logsRequests(this.log)
  }

  /** Also true where the host has answered in the controller's place, as it does at a timeout of its own. */
  get hungUp(): boolean {
    const { incoming, response } = this
    if (response.writableEnded) return !this.#hasAnswered
    return (incoming.socket ?? response.socket)?.destroyed === true
  }

  onHangUp(listener: () => void): void {
    this.onClose(() => {
      if (!this.response.writableEnded || !this.#hasAnswered) listener()
    })
  }

  /** When the response is over, sent or not. The listener may be called twice. */
  onClose(listener: () => void): void {
    const { incoming, response } = this
    response.once('close', listener)
    // A response that waits behind another on its connection is not told when that closes.
    if (!response.socket) incoming.once('close', () => this.hungUp && listener())
  }

  watchReader(patience: number, onStall: () => void): void {
    // Node.js counts a write that makes progress as activity.
    this.response.setTimeout(patience, () => {
      onStall()
      // Without an error, HTTP/2 would close the stream as if the body were whole.
      this.response.destroy(new Error('The response was cut off.'))
    })
  }

  /** Readies the connection and the headers for the answer. False if the host's own answer came first. */
  claim({ status, headers }: FrontResponse, isClosing: boolean): boolean {
    this.#hasAnswered = !this.isAnsweredByHost
    if (!this.#hasAnswered) return false

    const { incoming } = this
    let isLast = isClosing || status === 408
    if (hasUnreadBody(incoming)) {
      // Nothing more can be read from a destroyed request, so its connection cannot carry another.
      if (incoming.destroyed) isLast = true
      else dropRest(incoming)
    }
    if (incoming.httpVersionMajor === 2) for (const name of HTTP1_ONLY) delete headers[name]
    else if (isLast) headers.connection = 'close'
    return true
  }

  /** Cuts the connection, since no answer can be trusted any more. */
  giveUp(err: unknown): void {
    this.log.error({ err, id: this.id }, 'The response could not be sent.')
    this.response.destroy(new Error('The response could not be sent.'))
  }
}
