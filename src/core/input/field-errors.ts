import type { FieldError } from '../base/http-error.js'
import type { Exchange } from '../exchange/exchange.js'
import { canonicalName, splitName } from './field-names.js'

/** One text for each field. `oversized` names those whose files were over the limit. */
export function errorsByField(
  exchange: Exchange,
  errors: readonly FieldError[],
  oversized: readonly string[],
): Map<string, string> {
  const { input, limits } = exchange.running
  const byField = new Map<string, string>()
  for (const { field, message } of errors) {
    const earlier = byField.get(field)
    // Once a value is missing, all else that is wrong with it is noise.
    if (earlier === exchange.t('front.required') || earlier?.includes(message)) continue
    byField.set(field, earlier ? `${earlier.replace(/[^.!?]$/, '$&.')} ${message}` : message)
  }
  for (const name of oversized) {
    if (!input?.child(splitName(name)[0] ?? '')) continue
    const limit = exchange.language.formatBytes(limits.fileSize)
    byField.set(canonicalName(name), exchange.t('front.fileTooLarge', { limit }))
  }
  return byField
}
