import Negotiator from 'negotiator'
import type { FrontRequest } from '../api/context.js'
import type { ResponseHeaders } from '../api/outcomes.js'
import { setCookie } from '../http/headers.js'
import type { Conversation } from '../http/response-notes.js'
import type { Locale } from './locale.js'

const YEAR_IN_SECONDS = 365 * 24 * 3600

/** The application's languages, and the choice among them. */
export class Locales {
  readonly hasChoice: boolean
  readonly #byTag: Map<string, Locale>
  readonly #byHeader = new Map<string, Locale>()

  constructor(
    readonly fallback: Locale,
    others: readonly Locale[],
  ) {
    const all = [fallback, ...others]
    this.hasChoice = others.length > 0
    // `es-MX` also answers for `es`, where there is no plain Spanish.
    const byLanguage = all.toReversed().map((locale) => [locale.tag.replace(/-.*/, ''), locale] as const)
    this.#byTag = new Map([
      ...byLanguage,
      ...all.map((locale) => [locale.tag.toLowerCase(), locale] as const),
    ])
  }

  /** `?lang=`, then the cookie, then Accept-Language. */
  choose({ request, notes }: Conversation): Locale {
    if (!this.hasChoice) return this.fallback
    const asked = this.match(request.query.lang)
    if (asked) return asked
    notes.varyBy('Accept-Language')
    notes.varyBy('Cookie')
    return this.match(request.cookies.lang) ?? this.#accepted(request.headers['accept-language'])
  }

  /** A language chosen by `?lang=` holds for the pages that follow. */
  remember(request: FrontRequest, headers: ResponseHeaders): void {
    const asked = this.hasChoice ? this.match(request.query.lang) : undefined
    if (asked && asked.tag !== request.cookies.lang) {
      setCookie(request, headers, 'lang', { value: asked.tag, maxAge: YEAR_IN_SECONDS })
    }
  }

  match(wish: unknown): Locale | undefined {
    if (typeof wish !== 'string' || wish.length > 35) return undefined
    const tag = wish.toLowerCase().replaceAll('_', '-')
    return (
      this.#byTag.get(tag) ?? (tag.includes('-') ? this.match(tag.slice(0, tag.lastIndexOf('-'))) : undefined)
    )
  }

  #accepted(header: string | undefined): Locale {
    if (!header) return this.fallback
    let locale = this.#byHeader.get(header)
    if (!locale) {
      const wishes = new Negotiator({ headers: { 'accept-language': header.slice(0, 500) } }).languages()
      locale =
        wishes.map((wish) => (wish === '*' ? this.fallback : this.match(wish))).find(Boolean) ?? this.fallback
      if (this.#byHeader.size >= 100) this.#byHeader.clear()
      this.#byHeader.set(header, locale)
    }
    return locale
  }
}
