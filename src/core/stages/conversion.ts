import type { Conversion } from '../input/convert.js'
import type { PageContext } from '../views/page-context.js'

export function conversionFor(
  context: Pick<PageContext, 'running' | 'language' | 'timeZone'>,
  isForm: boolean,
): Conversion {
  return {
    isForm,
    maxItems: context.running.limits.fields,
    hasDecimalComma: () => context.language.hasDecimalComma,
    timeZone: () => context.timeZone,
    hints: undefined,
  }
}
