import { readFileSync } from 'node:fs'
import { IntlMessageFormat } from 'intl-messageformat'

const messages: unknown = JSON.parse(
  readFileSync(new URL('../../../locales/en.json', import.meta.url), 'utf8').replace(/^\ufeff/, ''),
)

/** The command line says what the pages say. */
export function english(key: string, values: object = {}): string {
  const message = key
    .split('.')
    .reduce((group, name) => (group as Record<string, unknown> | undefined)?.[name], messages)
  return typeof message === 'string'
    ? String(new IntlMessageFormat(message, 'en').format(values as Record<string, string>))
    : key
}
