import type { Limits } from '../api/policies.js'
import type { FieldError } from '../base/http-error.js'
import type { Locale } from '../i18n/locale.js'
import { canonicalName, splitName } from './field-names.js'
import type { Shape } from './shape.js'

interface Subject {
  readonly input: Shape | undefined
  readonly limits: Limits
}

/** One text for each field. `oversized` names those whose files were over the limit. */
export function errorsByField(
  { input, limits }: Subject,
  language: Locale,
  errors: readonly FieldError[],
  oversized: readonly string[],
): Map<string, string> {
  const byField = new Map<string, string>()
  for (const { field, message } of errors) {
    const earlier = byField.get(field)
    // Once a value is missing, all else that is wrong with it is noise.
    if (earlier === language.translate('front.required') || earlier?.includes(message)) continue
    byField.set(field, joinMessages(earlier, message))
  }
  for (const name of oversized) {
    if (!input?.child(splitName(name)[0] ?? '')) continue
    const limit = language.formatBytes(limits.fileSize)
    byField.set(canonicalName(name), language.translate('front.fileTooLarge', { limit }))
  }
  return byField
}

export const joinMessages = (earlier: string | undefined, message: string) =>
  earlier ? `${earlier.replace(/[^.!?]$/, '$&.')} ${message}` : message
