import Negotiator from 'negotiator'
import type { ResponseHeaders } from '../api/outcomes.js'
import { setCookie } from '../http/headers.js'
import type { Conversation } from '../http/response-notes.js'
import { partsOf, type TagParts } from './language-tags.js'
import type { Locale } from './locale.js'

const YEAR_IN_SECONDS = 365 * 24 * 3600

/** The application's languages, and the choice among them. */
export class Locales {
  readonly hasChoice: boolean
  readonly #byTag: Map<string, Locale>
  readonly #all: { locale: Locale; parts: TagParts | undefined }[]
  readonly #byHeader = new Map<string, Locale>()

  constructor(
    readonly fallback: Locale,
    others: readonly Locale[],
  ) {
    const all = [fallback, ...others]
    this.hasChoice = others.length > 0
    this.#byTag = new Map(all.map((locale) => [locale.tag.toLowerCase(), locale]))
    this.#all = all.map((locale) => ({ locale, parts: partsOf(locale.tag) }))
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
  remember({ request, notes }: Conversation, headers: ResponseHeaders): void {
    const asked = this.hasChoice ? this.match(request.query.lang) : undefined
    if (!asked) return
    // An answer from a cache sets no cookie, so it will do only for a visitor who has that cookie.
    notes.varyBy('Cookie')
    if (asked.tag === request.cookies.lang) return
    setCookie(request, headers, 'lang', { value: asked.tag, maxAge: YEAR_IN_SECONDS })
    headers['cache-control'] ??= 'no-store'
  }

  match(wish: unknown): Locale | undefined {
    if (typeof wish !== 'string' || wish.length > 35) return undefined
    const tag = wish.toLowerCase().replaceAll('_', '-')
    return this.#byTag.get(tag) ?? this.#nearest(partsOf(tag))
  }

  /** Within a language, the script counts most: a reader of zh-HK reads zh-TW, and not zh-CN. */
  #nearest(wish: TagParts | undefined): Locale | undefined {
    if (!wish) return undefined
    const sameLanguage = this.#all.filter(({ parts }) => parts?.language === wish.language)
    const sameScript = sameLanguage.filter(({ parts }) => parts?.script === wish.script)
    const near = sameScript.length > 0 ? sameScript : sameLanguage
    const inRegion = (region: string | undefined) => near.find(({ parts }) => parts?.region === region)
    return (inRegion(wish.region) ?? inRegion(undefined) ?? near[0])?.locale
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
