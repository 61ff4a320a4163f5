/** The translations of the controller's own messages. Each is loaded only for an application that has its language. */
export interface Translation {
  readonly messages: Readonly<Record<string, string>>
  /** These take the place of zod's messages, where the application's default language has chosen to replace those. */
  readonly issueMessages: Readonly<Record<string, string>>
}

/** Each path is written out, so that a bundler finds it. */
export const TRANSLATIONS = new Map<string, () => Promise<Translation>>([
  ['de', () => import('./de.js')],
  ['es', () => import('./es.js')],
  ['fr', () => import('./fr.js')],
  ['it', () => import('./it.js')],
  ['ja', () => import('./ja.js')],
  ['nl', () => import('./nl.js')],
  ['pl', () => import('./pl.js')],
  ['pt', () => import('./pt.js')],
  ['zh', () => import('./zh.js')],
  ['zh-Hant', () => import('./zh-Hant.js')],
])

/** Undefined for English, and for a language that the library lacks. */
export async function translationFor(tag: string): Promise<Translation | undefined> {
  const [language = ''] = tag.split('-')
  const isTraditional = language === 'zh' && new Intl.Locale(tag).maximize().script === 'Hant'
  return TRANSLATIONS.get(isTraditional ? 'zh-Hant' : language)?.()
}
