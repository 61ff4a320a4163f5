import { type Zoned, zoneToShow } from './dates.js'

const IN_UTC: Zoned = { timeZone: 'UTC', settings: {} }
const MAX_FORMATS = 200

/** Writes the dates in one file's messages. A message is compiled once with its formatters, while each visitor has a zone. */
export class MessageDates {
  readonly #formats = new Map<string, Intl.DateTimeFormat>()
  #visitor = IN_UTC
  #instants: readonly unknown[] = []

  /** Fills in one message. `instants` are the values whose time it shows, so that their day must fit that time. */
  within(visitor: Zoned | undefined, instants: readonly unknown[], fillIn: () => string): string {
    this.#visitor = visitor ?? IN_UTC
    this.#instants = instants
    try {
      return fillIn()
    } finally {
      this.#visitor = IN_UTC
    }
  }

  readonly getDateTimeFormat = (tag?: Intl.LocalesArgument, options: Intl.DateTimeFormatOptions = {}) =>
    ({ format: (value: unknown) => this.#format(value, tag, options) }) as Intl.DateTimeFormat

  #format(value: unknown, tag: Intl.LocalesArgument, options: Intl.DateTimeFormatOptions): string {
    const isInstant = this.#instants.includes(value)
    const timeZone = isInstant ? this.#visitor.timeZone : zoneToShow(value, options, this.#visitor)
    const key = timeZone + JSON.stringify(options)
    if (this.#formats.size >= MAX_FORMATS) this.#formats.clear()
    const format = this.#formats.get(key) ?? new Intl.DateTimeFormat(tag, { ...options, timeZone })
    this.#formats.set(key, format)
    // Intl takes no text, and a day is text.
    const isIsoText = typeof value === 'string' && /^\d{4}-\d\d/.test(value)
    return format.format(isIsoText ? new Date(value) : (value as Date))
  }
}
