import { z } from 'zod'
import type { Locale } from '../i18n/locale.js'
import type { FormField } from './form-field.js'

/** The message `fields.<path>`, else the schema's title, else the name in words. */
export function labelOf({ name, path, shape }: FormField, language: Locale): string {
  const key = `fields.${path}`
  if (language.messages.has(key)) return language.translate(key)
  const title = shape && z.globalRegistry.get(shape.schema)?.title
  if (title) return language.translate(title)
  const words = (path.slice(path.lastIndexOf('.') + 1) || name)
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .replace(/[_-]+/g, ' ')
    .toLowerCase()
  return words.charAt(0).toUpperCase() + words.slice(1)
}
