import type { Conversion } from '../input/convert.js'
import type { PageContext } from '../views/page-context.js'

export function conversionFor(
  context: Pick<PageContext, 'running' | 'language' | 'timeZone' | 'settings'>,
  isForm: boolean,
): Conversion {
  return {
    isForm,
    maxItems: context.running.limits.fields,
    hasDecimalComma: () => context.language.hasDecimalComma,
    timeZone: () => context.timeZone,
    dates: context.settings.dates,
    hints: undefined,
  }
}
