import { STATUS_CODES } from 'node:http'

export interface FieldError {
  field: string
  message: string
}

interface HttpErrorOptions extends ErrorOptions {
  headers?: Record<string, string>
  errors?: FieldError[]
}

/**
 * Ends the request with a status. The visitor sees the message, unless the status is 500.
 *
 *     throw new HttpError(404, 'There is no such book.')
 */
export class HttpError extends Error {
  override name = 'HttpError'
  readonly status: number
  readonly headers: Record<string, string> | undefined
  readonly errors: FieldError[] | undefined

  constructor(status: number, message = STATUS_CODES[status], options: HttpErrorOptions = {}) {
    super(message, options)
    if (!Number.isInteger(status) || status < 400 || status > 599) {
      throw new RangeError(`An HttpError takes a status from 400 to 599, not ${status}.`)
    }
    this.status = status
    this.headers = options.headers
    this.errors = options.errors
  }
}

/** nginx's status for it. Nobody is left to receive it, but the log shows it. */
export const CLIENT_HUNG_UP = 499

export function hangUp(): HttpError {
  return new HttpError(CLIENT_HUNG_UP, 'The client hung up.')
}

export const notFound = () => new HttpError(404, 'front.notFound')
