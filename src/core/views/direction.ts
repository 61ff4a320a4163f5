interface TextInfo {
  direction?: string
}

const known = new Map<string, 'ltr' | 'rtl'>()

/** `tag` is one of the application's languages, so there are few. */
export function directionOf(tag: string): 'ltr' | 'rtl' {
  let direction = known.get(tag)
  if (!direction) {
    // Node.js 20 has a getter, and later versions have a method.
    const locale = new Intl.Locale(tag).maximize() as { getTextInfo?(): TextInfo; textInfo?: TextInfo }
    direction = (locale.getTextInfo?.() ?? locale.textInfo)?.direction === 'rtl' ? 'rtl' : 'ltr'
    known.set(tag, direction)
  }
  return direction
}
