import { z } from 'zod'
import { FrontError, messageOf } from '../base/front-error.js'
import { partsOf } from './language-tags.js'

export type Message = string | ((values: object) => string)

/** The key of our message, where zod's own words are meant for programmers. */
function plainerMessage(issue: z.core.$ZodRawIssue): string | undefined {
  const { input, code } = issue
  if (issue.inst instanceof z.core.$ZodCheckMimeType) return 'front.fileType'
  if (code !== 'custom' && (input === undefined || (input === '' && code !== 'invalid_type'))) {
    return 'front.required'
  }
  return code === 'invalid_type' && issue.expected === 'int' ? 'front.notWhole' : undefined
}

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

  constructor(
    readonly tag: string,
    readonly messages: ReadonlyMap<string, Message>,
  ) {
    this.#zodMessages = zodMessagesFor(tag)
  }

  /** Text that is no key comes back as it is, so any message may be a key. */
  translate(key: string, values: object = {}): string {
    const message = this.messages.get(key) ?? key
    try {
      return typeof message === 'string' ? message : message(values)
    } catch (cause) {
      throw new FrontError(
        'FC_LOCALE_INVALID',
        `The message "${key}" (${this.tag}) cannot be filled in. ${messageOf(cause)}`,
        { cause },
      )
    }
  }

  describeIssue(issue: z.core.$ZodRawIssue): ReturnType<z.core.$ZodErrorMap> {
    const own = plainerMessage(issue)
    return z.config().customError?.(issue) ?? (own ? this.translate(own) : this.#zodMessages(issue))
  }

  get hasDecimalComma(): boolean {
    return (this.#hasDecimalComma ??= this.formatNumber(0.5).includes(','))
  }

  formatNumber(value: number | bigint, options: Intl.NumberFormatOptions = {}): string {
    return this.#formatter(Intl.NumberFormat, options).format(value)
  }

  /** In UTC unless told otherwise, as forms read dates. */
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
