/** The messages of `locales/`: their keys and their arguments. */
import { BUILT_IN_MESSAGES } from '../../core/i18n/built-in-messages.js'
import type { MessageFile } from '../../core/loading/load-locales.js'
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
  const builtIn = isReplaced ? [] : (BUILT_IN_MESSAGES.en[key]?.match(/(?<=\{)\w+(?=\})/g) ?? [])
  return [...new Set([...written, ...builtIn])]
}
