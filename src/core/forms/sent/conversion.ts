import type { Command } from '../../commands/command.js'
import type { Conversion } from '../../input/convert.js'
import type { FormContext } from '../context.js'

/** How this request's texts are read. */
export function conversionFor(
  context: Pick<FormContext, 'running' | 'language' | 'timeZone' | 'settings'>,
  isForm: boolean,
  { fields }: Command['limits'] = context.running.limits,
): Conversion {
  return {
    isForm,
    maxItems: fields,
    hasDecimalComma: () => context.language.hasDecimalComma,
    timeZone: () => context.timeZone,
    dates: context.settings.dates,
    hints: undefined,
  }
}
