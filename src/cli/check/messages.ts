/** The messages of `locales/`: their keys, their arguments, and what a language lacks. */
import { lineAt } from '../../core/base/files.js'
import { BUILT_IN_MESSAGES } from '../../core/i18n/built-in-messages.js'
import type { MessageFile } from '../../core/loading/load-locales.js'
import type { Application } from './application.js'
import type { Finding } from './findings.js'
import { checkKeys, mayGive } from './links.js'
import { expectAmong, isDirect, namesToCheck, type Use } from './names.js'
import { type Argument, namesIn, present } from './values.js'

export function checkMessage(use: Use, key: Argument, given: Argument): void {
  const { locales, messageFiles } = use.application
  if (!locales) return
  for (const name of namesToCheck(use, 'message', key)) {
    // A text that is no key prints as itself, which a partial's caller may count on.
    const need = isDirect(name, key) ? 'required' : 'open'
    if (!expectAmong(use, 'message', name, locales.fallback.messages, need)) continue
    if (present(key.value).length > 1) continue
    const known = argumentsOf(name.text, messageFiles)
    const lacking = known.filter((argument) => !mayGive(given, argument))
    checkKeys(use, 'argument', given, { owner: `the message "${name.text}"`, lacking, known })
  }
}

/** Where either a key or a sentence may stand, as in `reject()`. */
export function checkKeyOrText(use: Use, argument: Argument): void {
  const messages = use.application.locales?.fallback.messages
  for (const name of namesIn(argument)) {
    if (messages && /^\S+\.\S+$/.test(name.text)) expectAmong(use, 'message', name, messages, 'open')
  }
}

/** Those of every language, since a translation may use more than the original. */
function argumentsOf(key: string, files: readonly MessageFile[]): string[] {
  const written = files.flatMap(({ argumentNames }) => argumentNames.get(key) ?? [])
  const isReplaced = files.some(({ messages }) => messages.has(key))
  const builtIn = isReplaced ? [] : (BUILT_IN_MESSAGES.en?.[key]?.match(/(?<=\{)\w+(?=\})/g) ?? [])
  return [...new Set([...written, ...builtIn])]
}

/** One warning for each key that a language lacks, where the default language has it. */
export function lackingTranslations({ locales, messageFiles }: Application): Finding[] {
  const original = messageFiles.find(({ tag }) => tag === locales?.fallback.tag)
  if (!original) return []
  const has = (tag: string, key: string) =>
    messageFiles.some((file) => file.tag === tag && file.messages.has(key)) || BUILT_IN_MESSAGES[tag]?.[key]
  const lacks = ({ tag }: MessageFile, key: string) => !has(tag, key) && !has(tag.replace(/-.*/, ''), key)
  return [...original.messages.keys()].flatMap((key) => {
    const lacking = messageFiles.filter((file) => lacks(file, key)).map(({ file }) => file)
    if (lacking.length === 0) return []
    const message = `The message "${key}" is missing in ${lacking.join(', ')}.`
    return { severity: 'warning', kind: 'language', ...placeOfKey(original, key), message }
  })
}

function placeOfKey({ file, text }: MessageFile, key: string) {
  const after = (from: number, name: string) => text.indexOf(`"${name}"`, from)
  const nested = key.split('.').reduce((from, name) => (from < 0 ? from : after(from, name)), 0)
  const offset = Math.max(text.includes(`"${key}"`) && key.includes('.') ? after(0, key) : nested, 0)
  return { file, line: lineAt(text, offset), column: offset - text.lastIndexOf('\n', offset) + 1 }
}
