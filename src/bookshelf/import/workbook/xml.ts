import { setImmediate as nextTurn } from 'node:timers/promises'
import { Parser } from 'saxen'
import { utf16Of } from '../encodings.js'
import { damaged, type Part } from './archive.js'
import { type Budget, LIMITS, tooLarge } from './limits.js'

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }

/** Names have no prefix, since some programs write `x:row` for `row`. */
export interface Listener {
  open?(name: string, attribute: (name: string) => string | undefined, parent?: string): void
  /** `text` is what the element holds, if that is text alone. */
  close?(name: string, text: string, parent?: string): void
  /** Asked after each chunk. */
  hasEnough?(): boolean
}

export interface Reading {
  unpacked: Budget
  signal?: AbortSignal
}

/** Holds one chunk at a time, and lets other requests have a turn after each. */
export async function readXml(part: Part, { unpacked, signal }: Reading, listener: Listener): Promise<void> {
  const open: string[] = []
  let text = ''
  let sinceLastTag = 0
  const parser = new Parser()
    .on('openTag', (tag, attributes) => {
      const name = withoutPrefix(tag)
      listener.open?.(name, (wanted) => attributeOf(attributes(), wanted), open.at(-1))
      if (open.push(name) > LIMITS.depth) throw tooLarge()
      text = ''
      sinceLastTag = 0
    })
    .on('closeTag', () => {
      const name = open.pop() ?? ''
      listener.close?.(name, text, open.at(-1))
      text = ''
    })
    .on('text', (piece) => (text += decoded(piece)))
    .on('cdata', (piece) => (text += piece))
    .on('error', () => {
      throw damaged()
    })

  let decoder
  let heldBack = ''
  try {
    for await (const chunk of part.chunks()) {
      unpacked.spend(chunk.length)
      if ((sinceLastTag += chunk.length) > LIMITS.tokenLength) throw tooLarge()
      decoder ??= new TextDecoder(utf16Of(chunk))
      // In a tag that a chunk cuts off, saxen would take a `>` within quotation marks for the tag's end.
      const xml = heldBack + decoder.decode(chunk, { stream: true })
      const cut = Math.max(xml.lastIndexOf('<'), 0)
      parser.write(xml.slice(0, cut))
      heldBack = xml.slice(cut)
      if (listener.hasEnough?.()) return
      await nextTurn()
      signal?.throwIfAborted()
    }
  } catch (error) {
    const isFromZlib = String((error as { code?: unknown }).code).startsWith('Z_')
    throw isFromZlib ? damaged() : error
  }
  parser.write(heldBack).end()
}

const withoutPrefix = (name: string) => name.slice(name.indexOf(':') + 1)

function attributeOf(attributes: Record<string, string>, wanted: string): string | undefined {
  // Of those that are asked for, only a sheet's `r:id` has a prefix.
  const name = wanted === 'id' ? Object.keys(attributes).find((key) => withoutPrefix(key) === 'id') : wanted
  const value = attributes[name ?? '']
  return value && decoded(value)
}

/** saxen's own function breaks characters beyond U+FFFF. */
function decoded(text: string): string {
  if (!text.includes('&')) return text
  return text.replace(
    /&(?:(amp|lt|gt|quot|apos)|#(\d{1,7}|x[\da-fA-F]{1,6}));/g,
    (whole, name?: string, digits?: string) => {
      if (name) return ENTITIES[name] ?? whole
      const code = Number(`0${digits}`)
      return code <= 0x10ffff ? String.fromCodePoint(code) : '\ufffd'
    },
  )
}
