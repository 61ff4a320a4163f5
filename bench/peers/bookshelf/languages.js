import { readFileSync } from 'node:fs'
import { IntlMessageFormat } from 'intl-messageformat'
import Negotiator from 'negotiator'

/** Each message is parsed, and each formatter made, once. */
function load(tag) {
  const entriesOf = (group, prefix) =>
    Object.entries(group).flatMap(([name, value]) => {
      if (typeof value !== 'string') return entriesOf(value, `${prefix}${name}.`)
      return [
        [
          prefix + name,
          /[{']/.test(value) ? new IntlMessageFormat(value, tag, undefined, { ignoreTag: true }) : value,
        ],
      ]
    })
  const messages = new Map(
    entriesOf(JSON.parse(readFileSync(new URL(`../../../locales/${tag}.json`, import.meta.url))), ''),
  )
  return {
    tag,
    prices: new Intl.NumberFormat(tag, { minimumFractionDigits: 2 }),
    translate(key, values) {
      const message = messages.get(key)
      return typeof message === 'string' ? message : message.format(values)
    },
  }
}

const LANGUAGES = new Map(['en', 'es'].map((tag) => [tag, load(tag)]))
const TAGS = [...LANGUAGES.keys()]

export function languageOf(request) {
  const chosen = LANGUAGES.get(request.query.lang) ?? LANGUAGES.get(request.cookies.lang)
  return chosen ?? LANGUAGES.get(new Negotiator(request).language(TAGS) ?? 'en')
}
