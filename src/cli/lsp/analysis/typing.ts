/**
 * What is being typed at the cursor. The tag is cut off there and ended with a made-up name, so that the check comes
 * by it, and tells which names it knows at that place.
 */
import { TAG } from '../../../core/views/syntax-faults.js'

export const PROBE = 'frontCommandProbe'
export const KEY_PROBE = 'frontCommandKey'

const OPENING = /^\{\{(~?\{?)[#^]?[>*&/]?\s*(?:else\s+)?/
const TEXT = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/g
const IN_NAME = /[^\s!"#%&'()*+,./;<=>@[\\\]^`{|}~]/
const IN_PATH = /[^\s"'()={}~#>^&]/
const IN_TEXT = /[^\s"'`{}<>()]/
/** Their texts are paths into the input, such as `address.city`. */
const FIELD_HELPERS = ['inputFor', 'errorsFor', 'rowsFor', 'addRow']

export interface Typing {
  /**
   * - `head`: the first word of a tag or of parentheses, which may be a helper.
   * - `argument`: a later word, which may also be the key of a named argument.
   * - `key`: a word after a named argument.
   * - `value`: a word after `=`.
   * - `part`: the rest of a path or a text, or a partial's name.
   * - `closing`: the name after `{{/`.
   */
  readonly spot: 'head' | 'argument' | 'key' | 'value' | 'part' | 'closing'
  /** The offsets of what a completion replaces. */
  readonly start: number
  readonly end: number
  /** The helper whose argument this is. */
  readonly helper: string | undefined
  /** What stands before the call, such as `#`, `else` or `(`. It is empty in a plain tag. */
  readonly sign: string
  /** The template with the probes in it. */
  readonly probed: string
}

export function typingAt(source: string, cursor: number): Typing | undefined {
  const tag = [...source.matchAll(TAG)].findLast(({ index }) => index + 2 <= cursor)
  if (!tag) return undefined
  const tagEnd = tag.index + tag[0].length
  const typed = source.slice(tag.index, cursor)
  if (cursor > tagEnd || /^\{\{~?!/.test(typed) || (typed.endsWith('}') && tag[0].endsWith('}}'))) {
    return undefined
  }

  const [opening = '', braces = ''] = OPENING.exec(typed) ?? []
  // The same length as what was typed, with nothing in it that only looks like syntax.
  const masked = typed.replace(TEXT, (text) => '_'.repeat(text.length))
  const quoteAt = masked.search(/["']/)
  const code = quoteAt < 0 ? masked : masked.slice(0, quoteAt)
  const calls = openCalls(code.slice(opening.length))
  const call = calls.at(-1) ?? ''
  const isPartial = opening.includes('>') && calls.length === 1
  const helper = isPartial ? undefined : /^\s*(\S+)\s/.exec(call)?.[1]
  const sign = calls.length > 1 ? '(' : opening.replace(/[~\s]/g, '').slice(2)
  if (call.includes('|')) return undefined

  function typing(spot: Typing['spot'], start: number, inWord: RegExp, probe: string): Typing {
    const ending = `${')'.repeat(calls.length - 1)}${braces.includes('{') ? '}' : ''}}}`
    const probed = source.slice(0, start) + probe + ending + source.slice(tagEnd)
    return { spot, start, end: endOf(source, cursor, inWord), helper, sign, probed }
  }

  if (quoteAt >= 0) {
    const quote = typed.charAt(quoteAt)
    const text = typed.slice(quoteAt + 1)
    const start = cursor - text.length
    if (!FIELD_HELPERS.includes(helper ?? '')) {
      return typing('part', start, IN_TEXT, (text.startsWith('/') ? '/' : '') + PROBE + quote)
    }
    return typing('part', start + text.lastIndexOf('.') + 1, IN_NAME, PROBE + quote)
  }
  const isFirstWord = !/\S\s/.test(call)
  const pathStart = Math.max(startOf(source, cursor, IN_PATH), tag.index + opening.length)
  if (opening.includes('/')) return typing('closing', pathStart, IN_PATH, PROBE)
  if (isPartial && isFirstWord) return typing('part', pathStart, IN_PATH, PROBE)
  const start = Math.max(startOf(source, cursor, IN_NAME), pathStart)
  if (start > pathStart) return typing('part', start, IN_NAME, PROBE)
  if (isFirstWord) return typing('head', start, IN_NAME, PROBE)
  if (source.slice(tag.index, start).trimEnd().endsWith('=')) return typing('value', start, IN_NAME, PROBE)
  if (call.includes('=')) return typing('key', start, IN_NAME, `${KEY_PROBE}=1`)
  return typing('argument', start, IN_NAME, `${PROBE} ${KEY_PROBE}=1`)
}

/** In code, the text that the cursor is in. It need not be closed. */
export function textAt(line: string, cursor: number): { start: number; end: number } | undefined {
  const quoted = /(['"`])([^\s'"`]*)$/.exec(line.slice(0, cursor))?.[2]
  if (quoted === undefined) return undefined
  return { start: cursor - quoted.length, end: endOf(line, cursor, IN_TEXT) }
}

/** The text of each call that is not closed, outermost first. One that is closed stands in it as a word. */
function openCalls(code: string): string[] {
  const calls = ['']
  for (const character of code) {
    if (character === ')' && calls.length > 1) calls.pop()
    if (character === '(') calls.push('')
    else calls[calls.length - 1] += character
  }
  return calls
}

function startOf(source: string, at: number, inWord: RegExp): number {
  while (at > 0 && inWord.test(source.charAt(at - 1))) at--
  return at
}

function endOf(source: string, at: number, inWord: RegExp): number {
  while (at < source.length && inWord.test(source.charAt(at))) at++
  return at
}
