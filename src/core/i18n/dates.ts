/** Whether a value is a day or an instant. Helpers, messages and controls all ask here, so that a page shows one day. */
import type { Settings } from '../api/config.js'
import type { Logger } from '../base/logger.js'
import { clockTimeOf, isWholeDay } from '../base/time-zones.js'

/** How a request reads and shows dates. */
export interface Zoned {
  readonly timeZone: string
  readonly settings: Pick<Settings, 'dates'>
  readonly log?: Logger
  readonly application?: { readonly dev: unknown }
}

/** The applications whose developer has been told of the guess. */
const warned = new WeakSet<object>()

/**
 * Guess: without `dates: 'instants'`, a Date at midnight UTC is a day, since a date control gives one. It is wrong for an
 * instant that falls on that midnight, such as 19:00 in New York.
 */
export function isDayAlone(date: Date, visitor: Zoned): boolean {
  const { settings } = visitor
  if (settings.dates === 'instants' || !isWholeDay(date)) return false
  if (visitor.application?.dev && !warned.has(settings) && clockTimeOf(date, visitor.timeZone) < date) {
    warned.add(settings)
    visitor.log?.warn(
      `${date.toJSON()} is shown as a day without a time, since it is midnight in UTC. In ${visitor.timeZone} that instant is on the day before. ` +
        "Set dates: 'instants' in the config, and hold days as z.iso.date() text.",
    )
  }
  return true
}

export const showsTime = (options: Intl.DateTimeFormatOptions) =>
  Boolean(options.timeStyle ?? options.hour ?? options.minute)

/** A day is the same in every zone, so it is shown in UTC. Whoever asks for a Date's time or names a zone means an instant. */
export function zoneToShow(value: unknown, options: Intl.DateTimeFormatOptions, visitor: Zoned): string {
  if (typeof value === 'string' && /^\d{4}(-\d\d){0,2}$/.test(value)) return 'UTC'
  if (options.timeZone) return options.timeZone
  return !showsTime(options) && isDayAlone(new Date(value as Date), visitor) ? 'UTC' : visitor.timeZone
}
