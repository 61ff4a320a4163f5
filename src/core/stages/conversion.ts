import type { Exchange } from '../exchange/exchange.js'
import type { Conversion } from '../input/convert.js'

export function conversionFor(exchange: Exchange, isForm: boolean): Conversion {
  return {
    isForm,
    maxItems: exchange.running.limits.fields,
    hasDecimalComma: () => exchange.language.hasDecimalComma,
    hints: undefined,
  }
}
