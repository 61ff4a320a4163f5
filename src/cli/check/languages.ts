/** What is wrong with the files of `locales/` themselves, whoever uses their messages. */
import { lineAt } from '../../core/base/files.js'
import { isRecord } from '../../core/base/values.js'
import { BUILT_IN_MESSAGES } from '../../core/i18n/built-in-messages.js'
import type { MessageFile } from '../../core/loading/load-locales.js'
import * as german from '../../languages/de.js'
import { TRANSLATIONS } from '../../languages/index.js'
import type { Application } from './application.js'
import type { Finding } from './findings.js'

const languageOf = (tag: string) => tag.replace(/-.*/, '')

export function checkLanguages({ locales, messageFiles }: Application): Finding[] {
  const keysByFile = new Map(messageFiles.map((file) => [file, keysInLanguageOf(file, messageFiles)]))
  const original = messageFiles.find(({ tag }) => tag === locales?.fallback.tag)
  return [
    ...(original ? lackingTranslations(original, keysByFile) : []),
    ...[...keysByFile].flatMap(([file, keys]) => lackingBuiltIns(file, keys)),
    ...messageFiles.flatMap(quotedPlaceholders),
  ]
}

/** Those that its readers get in their own language: from the file, its language's file or the library. */
function keysInLanguageOf({ tag }: MessageFile, all: readonly MessageFile[]): Set<string> {
  // Each translation has the same keys.
  const translated = TRANSLATIONS.has(languageOf(tag)) ? { ...german.messages, ...german.issueMessages } : {}
  const builtIn = languageOf(tag) === 'en' ? BUILT_IN_MESSAGES.en : translated
  const files = all.filter((file) => file.tag === tag || file.tag === languageOf(tag))
  return new Set([...Object.keys(builtIn), ...files.flatMap(({ messages }) => [...messages.keys()])])
}

/** One warning for each key that a language lacks, where the default language has it. */
function lackingTranslations(original: MessageFile, keysByFile: Map<MessageFile, Set<string>>): Finding[] {
  return [...original.messages.keys()].flatMap((key) => {
    const lacking = [...keysByFile].filter(([, keys]) => !keys.has(key)).map(([{ file }]) => file)
    if (lacking.length === 0) return []
    return warning(placeOfKey(original, key), `The message "${key}" is missing in ${lacking.join(', ')}.`)
  })
}

function lackingBuiltIns({ tag, file }: MessageFile, keys: Set<string>): Finding[] {
  const lacking = Object.keys(BUILT_IN_MESSAGES.en).filter((key) => !keys.has(key))
  if (lacking.length === 0) return []
  const message = `The library has no messages in "${tag}", and this file lacks ${lacking.length} of them, such as "${lacking[0]}". Visitors get those in another language. The reference lists them under "Built-in messages".`
  return [warning({ file, line: 1 }, message)]
}

/** In ICU, two apostrophes are one, and one before a brace begins text that is printed as it is. */
const QUOTED = /''|'[{}](?:[^']|'')*'?/g

function quotedPlaceholders(file: MessageFile): Finding[] {
  return textsIn(JSON.parse(file.text)).flatMap(([key, text]) => {
    const name = text
      .match(QUOTED)
      ?.map((quoted) => /\{\s*(\w+)\s*[,}]/.exec(quoted)?.[1])
      .find(Boolean)
    if (!name) return []
    return warning(
      placeOfKey(file, key),
      `In "${key}", the apostrophe before a brace makes {${name}} plain text, so it is not filled in. Write two apostrophes ('') or a curly one (’). To print the braces, write '{'${name}'}'.`,
    )
  })
}

function textsIn(group: unknown, prefix = ''): [key: string, text: string][] {
  return Object.entries(isRecord(group) ? group : {}).flatMap(([name, value]) =>
    typeof value === 'string' ? [[prefix + name, value]] : textsIn(value, `${prefix}${name}.`),
  )
}

function warning(place: Pick<Finding, 'file' | 'line' | 'column'>, message: string): Finding {
  return { severity: 'warning', kind: 'language', ...place, message }
}

function placeOfKey({ file, text }: MessageFile, key: string) {
  const after = (from: number, name: string) => text.indexOf(`"${name}"`, from)
  const nested = key.split('.').reduce((from, name) => (from < 0 ? from : after(from, name)), 0)
  const offset = Math.max(text.includes(`"${key}"`) && key.includes('.') ? after(0, key) : nested, 0)
  return { file, line: lineAt(text, offset), column: offset - text.lastIndexOf('\n', offset) + 1 }
}
