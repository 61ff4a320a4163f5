/** A view's inner extension, as in `feed.xml.hbs` or `reset.txt.hbs`, gives its type and its escaping. */
import type { ResponseHeaders } from '../api/outcomes.js'

export type ViewKind = 'html' | 'text' | 'xml'

export const TYPES: Record<ViewKind, string> = {
  html: 'text/html; charset=utf-8',
  text: 'text/plain; charset=utf-8',
  xml: 'application/xml; charset=utf-8',
}

export function kindOf(view: string): ViewKind {
  if (view.endsWith('.txt')) return 'text'
  return view.endsWith('.xml') ? 'xml' : 'html'
}

/** The Content-Type that the command gave to its `forward()`. */
export function ownTypeOf(headers: ResponseHeaders = {}): string | undefined {
  const name = Object.keys(headers).find((key) => key.toLowerCase() === 'content-type')
  return name && headers[name]?.toString()
}

export type Escape = (value: unknown) => string

/** For a text view. Handlebars' own `noEscape` would add two numbers that stand side by side. */
export function asText(value: unknown): string {
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- as Handlebars prints any value
  return value === undefined || value === null ? '' : String(value)
}

/** XML 1.0 has no way to write these, not even as references. */
// eslint-disable-next-line no-control-regex
const NOT_IN_XML = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/g

/** HTML's escapes are XML's too. Nothing may stand before the declaration, not even the line of a comment. */
export function wellFormed(xml: string): string {
  return xml
    .replace(/^\s+(?=<\?xml)/, '')
    .toWellFormed()
    .replace(NOT_IN_XML, '\ufffd')
}
