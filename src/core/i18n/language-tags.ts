export interface TagParts {
  language: string
  /** The one that the tag names, else the likely one. */
  script: string | undefined
  /** Only if the tag names it. */
  region: string | undefined
}

/** Undefined for a text that does not begin with a language. */
export function partsOf(tag: string): TagParts | undefined {
  const [start] = /^[a-z]{2,3}(-[a-z]{4})?(-[a-z]{2}|-\d{3})?(?=-|$)/i.exec(tag) ?? []
  if (!start) return undefined
  // Intl also replaces old codes, such as `iw` by `he`.
  const locale = new Intl.Locale(start)
  // Browsers ask for Bokmål, `nb`, and most translations call it Norwegian, `no`.
  const language = locale.language === 'nb' ? 'no' : locale.language
  return { language, script: locale.maximize().script, region: locale.region }
}
