import { HttpError } from '../base/http-error.js'
import { isCovered, SIGNATURE_FIELD, verify } from '../commands/signed-links.js'
import type { Exchange } from '../exchange/exchange.js'
import { OWN_FIELDS } from '../forms/hidden-fields.js'
import { noFields } from '../http/url-encoded.js'

/** Refuses an address that `urlFor` did not make, and takes out of the query what was added to one that it did. */
export function checkSignature(exchange: Exchange, forwarded: object | undefined): void {
  const { request, running: command, settings } = exchange
  const { query, params } = request
  exchange.notes.markPersonal()
  // Under `?command=` a variable is in both. One that differs would be an unsigned value behind the signed one.
  const isAmbiguous = Object.keys(params).some((name) => (query[name] ?? params[name]) !== params[name])
  const result = forwarded || isAmbiguous ? 'changed' : verify(command, { ...query, ...params }, settings)
  if (result === 'changed') throw new HttpError(403, 'front.linkChanged')
  if (result === 'expired') throw new HttpError(410, 'front.linkExpired')

  const steering = [
    SIGNATURE_FIELD,
    settings.commandParameter,
    ...Object.keys(command.options.when?.params ?? {}),
  ]
  request.query = noFields()
  for (const [name, value] of Object.entries(query)) {
    if (isCovered(command, name) || OWN_FIELDS.has(name) || steering.includes(name)) {
      request.query[name] = value
    }
  }
}
