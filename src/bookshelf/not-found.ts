import { HttpError } from 'front-command'

/** A 404 that says what is missing. `message` is a key in `locales/`. */
export function notFound(message: string): never {
  throw new HttpError(404, message)
}
