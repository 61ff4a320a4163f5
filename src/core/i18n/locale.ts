import { z } from 'zod'
import { FrontError, messageOf } from '../base/front-error.js'
import { BUILT_IN_MESSAGES } from './built-in-messages.js'
import { isDayAlone, type Zoned } from './dates.js'
import { messageKeyOf } from './issue-messages.js'
import { partsOf } from './language-tags.js'

export type Message = string | ((values: object, visitor?: Zoned) => string)

function zodMessagesFor(tag: string): z.core.$ZodErrorMap {
  const known = z.locales as unknown as Record<string, typeof z.locales.en | undefined>
  const { language = 'en', script } = partsOf(tag) ?? {}
  // Zod names the two scripts of Chinese by region.
  const chinese = script === 'Hant' ? 'zhTW' : 'zhCN'
  const { region = '' } = new Intl.Locale(tag).maximize()
  const name = language === 'zh' ? chinese : language + region
  return (known[name] ?? known[language] ?? z.locales.en)().localeError
}

/** One language: its messages, and its way to write numbers and dates. */
export class Locale {
  readonly #zodMessages: z.core.$ZodErrorMap
  /** Making a formatter costs a hundred times as much as using it. */
  readonly #formatters = new Map<string, Intl.NumberFormat | Intl.DateTimeFormat>()
  #hasDecimalComma: boolean | undefined
  #hasPlainNumbers: boolean | undefined

  constructor(
    readonly tag: string,
    readonly messages: ReadonlyMap<string, Message>,
  ) {
    this.#zodMessages = zodMessagesFor(tag)
  }

  /** Text that is no key comes back as it is, so any message may be a key. */
  translate(key: string, values: object = {}, visitor?: Zoned): string {
    const message = this.messages.get(key) ?? key
    try {
      return typeof message === 'string' ? message : message(values, visitor)
    } catch (cause) {
      throw new FrontError(
        'FC_LOCALE_INVALID',
        `The message "${key}" (${this.tag}) cannot be filled in. ${messageOf(cause)}`,
        { cause },
      )
    }
  }

  /** Where the language has no message for the failure, zod's own stands. */
  describeIssue(issue: z.core.$ZodRawIssue, visitor: Zoned): ReturnType<z.core.$ZodErrorMap> {
    const custom = z.config().customError?.(issue)
    if (custom !== undefined && custom !== null) return custom
    const key = messageKeyOf(issue)
    if (!key || !this.messages.has(key)) return this.#zodMessages(issue)
    return this.translate(key, { limit: this.#limitOf(issue, visitor) })
  }

  /** The message for text that could not be read as a value. */
  describeHint(key: string): string {
    if (key !== 'front.numberFormat' && key !== 'front.wholeFormat') return this.translate(key)
    // An application that has translated only the plainer message must not fall back to English.
    const isEnglish = (one: string) =>
      this.translate(one, { example: '{example}' }) === BUILT_IN_MESSAGES.en?.[one]
    if (isEnglish(key) && !isEnglish('front.notNumber')) return this.translate('front.notNumber')
    return this.translate(key, { example: this.formatNumber(key === 'front.wholeFormat' ? 42 : 9.99) })
  }

  /** A whole number stays a number, so that a message can choose its plural. */
  #limitOf({ origin, minimum, maximum }: z.core.$ZodRawIssue, visitor: Zoned): string | number | undefined {
    const bound = (minimum ?? maximum) as number | bigint | Date | undefined
    if (bound === undefined) return undefined
    if (typeof bound === 'bigint') return String(bound)
    const limit = Number(bound)
    if (origin === 'file') return this.formatBytes(limit)
    if (origin === 'date') {
      const date = new Date(limit)
      const time = isDayAlone(date, visitor)
        ? {}
        : { timeStyle: 'short' as const, timeZone: visitor.timeZone }
      return this.formatDate(date, { dateStyle: 'long', ...time })
    }
    if (Number.isInteger(limit)) return limit
    return this.formatNumber(limit, { maximumFractionDigits: 20, useGrouping: false })
  }

  get hasDecimalComma(): boolean {
    return (this.#hasDecimalComma ??= this.formatNumber(0.5).includes(','))
  }

  /** Whether its readers write numbers as an English browser reads them: in Latin digits, with a decimal point. */
  get hasPlainNumbers(): boolean {
    return (this.#hasPlainNumbers ??=
      !this.hasDecimalComma && new Intl.Locale(this.tag).maximize().script === 'Latn')
  }

  formatNumber(value: number | bigint, options: Intl.NumberFormatOptions = {}): string {
    return this.#formatter(Intl.NumberFormat, options).format(value)
  }

  /** In UTC unless told otherwise. */
  formatDate(value: Date, options: Intl.DateTimeFormatOptions): string {
    return this.#formatter(Intl.DateTimeFormat, { timeZone: 'UTC', ...options }).format(value)
  }

  formatBytes(bytes: number): string {
    const power = Number(bytes >= 1024) + Number(bytes >= 1024 ** 2)
    return `${this.formatNumber(bytes / 1024 ** power, { maximumFractionDigits: 1 })} ${['B', 'KB', 'MB'][power]}`
  }

  #formatter<Options, Formatter extends Intl.NumberFormat | Intl.DateTimeFormat>(
    Kind: new (tag: string, options: Options) => Formatter,
    options: Options,
  ): Formatter {
    let key = Kind.name
    for (const name in options) key += `,${name}:${String(options[name])}`
    let formatter = this.#formatters.get(key)
    if (!formatter) {
      // Options may come from a model, and so be without number.
      if (this.#formatters.size >= 200) this.#formatters.clear()
      this.#formatters.set(key, (formatter = new Kind(this.tag, options)))
    }
    return formatter as Formatter
  }
}
