import type { Settings } from '../api/config.js'
import type { Context } from '../api/context.js'
import { isTimeZone } from '../base/time-zones.js'
import type { ResponseNotes } from '../http/response-notes.js'

interface ZoneContext extends Context {
  readonly settings: Pick<Settings, 'timeZone'>
  readonly notes: ResponseNotes
}

/** The zone in which this visitor reads and types times. */
export function chooseTimeZone(context: ZoneContext): string {
  const { timeZone = 'UTC' } = context.settings
  if (typeof timeZone === 'string') return timeZone
  // The function may read any header or cookie, so `Vary` cannot be set. The answer is made private instead.
  context.notes.markPersonal()
  const chosen: unknown = timeZone(context) ?? 'UTC'
  if (isTimeZone(chosen)) return chosen
  // It may come from a cookie or a profile, and the page says which zone it uses.
  context.log.warn(
    { timeZone: chosen },
    'The config\'s "timeZone" did not return the name of a zone, so UTC is used.',
  )
  return 'UTC'
}
