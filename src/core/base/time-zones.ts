/** Between instants and the time on a zone's clocks. A clock time is held as the Date that has those digits in UTC. */

export const DAY = 86_400_000

/** A day without a time is held as its midnight in UTC. */
export const isWholeDay = (date: Date) => date.getTime() % DAY === 0

const MAX_FORMATS = 500
/** Making a formatter costs a hundred times as much as using it. */
const formats = new Map<string, Intl.DateTimeFormat>()

function formatFor(timeZone: string): Intl.DateTimeFormat {
  let format = formats.get(timeZone)
  if (!format) {
    format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' })
    if (formats.size >= MAX_FORMATS) formats.clear()
    formats.set(timeZone, format)
  }
  return format
}

export function isTimeZone(name: unknown): name is string {
  try {
    return typeof name === 'string' && Boolean(formatFor(name))
  } catch {
    return false
  }
}

/** How many milliseconds the zone's clocks are ahead of UTC at an instant. */
function offsetAt(time: number, timeZone: string): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT([+−-])(\d\d):(\d\d)(?::(\d\d))?/.exec(formatFor(timeZone).format(time)) ?? []
  return (sign === '+' ? 1000 : -1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds))
}

export function clockTimeOf(instant: Date, timeZone: string): Date {
  return timeZone === 'UTC' || Number.isNaN(instant.getTime())
    ? instant
    : new Date(instant.getTime() + offsetAt(instant.getTime(), timeZone))
}

/** Undefined for a time that the clocks skip. Of a time that they show twice, it is the first. */
export function instantOf(clockTime: Date, timeZone: string): Date | undefined {
  if (timeZone === 'UTC') return clockTime
  const time = clockTime.getTime()
  const offset = [offsetAt(time - DAY, timeZone), offsetAt(time + DAY, timeZone)].find(
    (candidate) => offsetAt(time - candidate, timeZone) === candidate,
  )
  return offset === undefined ? undefined : new Date(time - offset)
}

/** The first instant of a day, which is not midnight where the clocks skip that. */
export function startOfDay(midnight: Date, timeZone: string): Date {
  const time = midnight.getTime()
  return instantOf(midnight, timeZone) ?? new Date(time - offsetAt(time - DAY, timeZone))
}
