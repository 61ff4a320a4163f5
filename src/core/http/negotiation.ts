import Negotiator from 'negotiator'
import type { Settings } from '../api/config.js'
import type { CommandOptions } from '../api/options.js'
import { HttpError } from '../base/http-error.js'
import { toList } from '../base/values.js'
import type { Conversation } from './response-notes.js'

export interface Offer {
  readonly format: string
  readonly type: string
}

/** The representations that a command's `forward()` can answer in, the default first. */
export interface Offers {
  readonly all: readonly Offer[]
  readonly types: readonly string[]
  /** The Content-Type of its JSON, which `when.produces` may name. */
  readonly jsonType: string
}

const HTML: Offer = { format: 'html', type: 'text/html' }
const isJson = (type: string) => /[/+]json$/.test(type)
const offers = (all: Offer[], jsonType = 'application/json'): Offers => ({
  all,
  types: all.map(({ type }) => type),
  jsonType: `${jsonType}; charset=utf-8`,
})

export const HTML_ONLY = offers([HTML])
const ERROR_OFFERS = offers([
  HTML,
  { format: 'json', type: 'application/json' },
  { format: 'json', type: 'application/problem+json' },
])

export function offersOf({ output, formats = [], when }: CommandOptions, known: Settings['formats']): Offers {
  const produced = toList(when?.produces)
  if (!output && formats.length + produced.length === 0) return HTML_ONLY
  const jsonType = produced.find(isJson) ?? 'application/json'
  const all = [
    HTML,
    ...(output ? [{ format: 'json', type: jsonType }] : []),
    ...formats.map((format) => ({ format, type: known[format]?.type ?? '' })),
  ]
  const promised = all.filter(({ type }) => produced.includes(type))
  return offers(promised.length > 0 ? promised : all, jsonType)
}

/** Browsers send a handful of Accept values, and parsing one costs more than rendering a small page. */
const chosenTypes = new WeakMap<readonly string[], Map<string, string | undefined>>()

/** The best of `types` by the weights of RFC 9110. */
export function preferredType(
  { request, notes }: Conversation,
  types: readonly string[],
): string | undefined {
  const { accept } = request.headers
  notes.varyBy('Accept')
  // A client that states no wish, and sends JSON, reads JSON.
  if (!accept || accept === '*/*') return (request.hasJsonBody && types.find(isJson)) || types[0]

  let known = chosenTypes.get(types)
  if (!known || known.size > 50) chosenTypes.set(types, (known = new Map<string, string | undefined>()))
  if (!known.has(accept)) {
    // With the charset that is sent, an Accept that asks for it matches too.
    const chosen = new Negotiator(request).mediaType(types.map((type) => `${type};charset=utf-8`))
    known.set(accept, chosen?.split(';')[0])
  }
  return known.get(accept)
}

interface Negotiation extends Conversation {
  /** Whether the command has a `format` field of its own, such as a book's. */
  readonly hasFormatField: boolean
}

/** `?format=` decides, else Accept. */
export function chooseOffer(negotiation: Negotiation, { all, types }: Offers): Offer | undefined {
  const { format } = negotiation.request.query
  if (format) {
    const named = all.find((offer) => offer.format === format)
    if (named || !negotiation.hasFormatField) return named
  }
  const type = preferredType(negotiation, types)
  return type === undefined ? undefined : all[types.indexOf(type)]
}

/** Whether an error should be problem details and not a page. */
export function wantsProblemDetails(negotiation: Negotiation): boolean {
  const offer = chooseOffer(negotiation, ERROR_OFFERS)
  return offer
    ? offer.format === 'json'
    : !negotiation.request.isFromBrowser && /json/.test(negotiation.request.headers.accept ?? '')
}

export function notAcceptable(types: readonly string[]): HttpError {
  return new HttpError(406, `This address answers in ${[...new Set(types)].join(', ')}.`)
}
