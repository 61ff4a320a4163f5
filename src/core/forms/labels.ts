import { z } from 'zod'
import type { Locale } from '../i18n/locale.js'
import type { FormField } from './form-field.js'

const known = new WeakMap<FormField, { language: Locale; label: string }>()

export function labelOf(field: FormField, language: Locale): string {
  let last = known.get(field)
  if (last?.language !== language) known.set(field, (last = { language, label: findLabel(field, language) }))
  return last.label
}

/** The message `fields.<path>`, else the schema's title, else the name in words. */
function findLabel({ name, path, shape }: FormField, language: Locale): string {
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
