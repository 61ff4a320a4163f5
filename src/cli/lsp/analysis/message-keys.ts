/** Where each message stands in its locale file. */
import { type Node, parseTree } from 'jsonc-parser'
import { TextDocument } from 'vscode-languageserver-textdocument'
import type { MessageFile } from '../../../core/loading/load-locales.js'
import type { Application } from '../../check/application.js'
import type { Place } from '../../check/findings.js'
import { placeIn } from './workspace.js'

export interface Translation {
  readonly tag: string
  readonly text: string
  /** The groups that lead to it, and its own name. Any of them may have dots. */
  readonly path: readonly string[]
  /** Of its own name. */
  readonly place: Place
}

const parsed = new WeakMap<MessageFile, Map<string, Translation>>()

/** The default language's comes first. */
export function translationsOf(key: string, { messageFiles, locales }: Application): Translation[] {
  const isDefault = ({ tag }: Translation) => Number(tag === locales?.fallback.tag)
  return messageFiles
    .flatMap((file) => messagesIn(file).get(key) ?? [])
    .sort((a, b) => isDefault(b) - isDefault(a))
}

export function messagesIn(messageFile: MessageFile): ReadonlyMap<string, Translation> {
  const known = parsed.get(messageFile)
  if (known) return known
  const { tag, file, text } = messageFile
  const document = TextDocument.create(file, 'json', 0, text)
  const messages = new Map<string, Translation>()
  function visit(group: Node | undefined, above: readonly string[]): void {
    for (const { children: [name, value] = [] } of group?.children ?? []) {
      if (!name || !value) continue
      const path = [...above, String(name.value)]
      if (value.type === 'object') visit(value, path)
      if (value.type !== 'string') continue
      const place = placeIn(file, document, name.offset + 1, name.length - 2)
      messages.set(path.join('.'), { tag, text: String(value.value), path, place })
    }
  }
  visit(parseTree(text), [])
  parsed.set(messageFile, messages)
  return messages
}
