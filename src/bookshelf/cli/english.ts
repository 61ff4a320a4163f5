import { readFileSync } from 'node:fs'
import { IntlMessageFormat } from 'intl-messageformat'

const messages: unknown = JSON.parse(
  readFileSync(new URL('../../../locales/en.json', import.meta.url), 'utf8').replace(/^\ufeff/, ''),
)

const compiled = new Map<string, IntlMessageFormat>()

/** The command line says what the pages say. */
export function english(key: string, values: object = {}): string {
  const message = key
    .split('.')
    .reduce((group, name) => (group as Record<string, unknown> | undefined)?.[name], messages)
  if (typeof message !== 'string') return key
  const format = compiled.get(key) ?? new IntlMessageFormat(message, 'en')
  compiled.set(key, format)
  return String(format.format(values as Record<string, string>))
}
