/** The same words for the same fault, whichever kind of body has it. */
import { HttpError } from '../base/http-error.js'

export const tooLarge = (limit: number) => new HttpError(413, `The body is larger than ${limit} bytes.`)
export const tooManyFields = (limit: number) =>
  new HttpError(413, `The request has more than ${limit} fields.`)
export const tooDeep = (limit: number) =>
  new HttpError(400, `The input is nested more than ${limit} levels deep.`)

/** Refuses the keys of prototype pollution, which a deep merge in the application would follow. */
export function refuseForbiddenKey(key: string, parentKey: string | undefined): void {
  if (key === '__proto__' || (key === 'prototype' && parentKey === 'constructor')) {
    throw new HttpError(400, `"${key}" cannot be the name of a field.`)
  }
}
