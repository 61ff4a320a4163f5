import { didYouMean, type ErrorCode, FrontError } from '../../core/base/front-error.js'
import type { Locales } from '../../core/i18n/locales.js'
import type { Views } from '../../core/views/views.js'

/** A name, written as a literal, that must exist. */
export interface Mention {
  kind: 'view' | 'layout' | 'partial' | 'helper' | 'message' | 'command'
  name: string
  place: string
}

/** A part that failed to load is undefined, and nothing is said about names in it. */
interface Known {
  views: Views | undefined
  locales: Locales | undefined
  commands: string[] | undefined
}

const CODES: Record<Mention['kind'], ErrorCode> = {
  view: 'FC_VIEW_NOT_FOUND',
  layout: 'FC_VIEW_NOT_FOUND',
  partial: 'FC_PARTIAL_NOT_FOUND',
  helper: 'FC_HELPER_NOT_FOUND',
  message: 'FC_MESSAGE_NOT_FOUND',
  command: 'FC_COMMAND_NOT_FOUND',
}

export function problemWith({ kind, name, place }: Mention, known: Known): FrontError | undefined {
  const names = namesOf(kind, known)
  const isMeant = (other: string) =>
    other === name || (kind === 'command' && other.toLowerCase() === name.toLowerCase())
  if (!names || names.some(isMeant)) return undefined
  return new FrontError(
    CODES[kind],
    `${place}: the ${kind} "${name}" does not exist.${didYouMean(name, names)}`,
  )
}

function namesOf(kind: Mention['kind'], { views, locales, commands }: Known): string[] | undefined {
  if (kind === 'command') return commands
  if (kind === 'message') return locales && [...locales.fallback.messages.keys()]
  if (!views) return undefined
  if (kind === 'helper') return Object.keys(views.base.engine.handlebars.helpers)
  const folder = { view: '', layout: 'layouts/', partial: 'partials/' }[kind]
  return [...views.base.templates.keys()]
    .filter((name) => name.startsWith(folder))
    .map((name) => name.slice(folder.length))
}
