import { z } from 'zod'
import type { Locale } from '../i18n/locale.js'
import { splitName } from '../input/field-names.js'
import type { Shape } from '../input/shape.js'

/** The message `fields.<name>`, else the schema's title, else the name in words. */
export function labelOf(name: string, shape: Shape | undefined, language: Locale): string {
  const keys = splitName(name).filter((key) => !/^\d+$/.test(key))
  const key = `fields.${keys.join('.')}`
  if (language.messages.has(key)) return language.translate(key)
  const title = shape && z.globalRegistry.get(shape.schema)?.title
  if (title) return language.translate(title)
  const words = (keys.at(-1) ?? name)
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .replace(/[_-]+/g, ' ')
    .toLowerCase()
  return words.charAt(0).toUpperCase() + words.slice(1)
}
