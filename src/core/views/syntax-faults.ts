/** Handlebars names the token at which it gave up, often at the end of the file. This finds the tag that is to blame. */
import Handlebars from 'handlebars'

const COMMENT = String.raw`~?!--[^]*?(?:--~?\}\}|$)|~?![^]*?(?:\}\}|$)`
const RAW_BLOCK = String.raw`\{\{[^{}]*\}{4}[^]*?(?:\{{4}/[^{}]*\}{4}|$)`
const CLOSED = String.raw`\{*(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|[^{}"'])*\}\}(?:(?<=\{{3}[^{]*)\})?`
const UNCLOSED = String.raw`\{*(?:[^{}\\]|\\(?!\\?\{\{)|\{(?!\{)|\}(?!\}))*(?:\}\}+)?`
/** A tag that is not closed reaches to the next one. */
export const TAG = new RegExp(
  String.raw`(?<!(?<!\\)\\\{*)\{\{(?:${COMMENT}|${RAW_BLOCK}|${CLOSED}|${UNCLOSED})`,
  'g',
)
const BLOCK_TAG = /^\{\{~?(?:([#^/])[>*]?\s*((?:\[[^\]]*\]|[^\s~}])+)|\s*(else(?![\w-])|\^))/

export interface SyntaxFault {
  readonly offset: number
  readonly tag: string
  readonly problem: string
  /** Of a block that is not closed: its name, and the offset by which it must end. */
  readonly unclosed?: { name: string; by: number }
}

/** In the order in which they show, so that a cause comes before its effects. */
export function* syntaxFaultsIn(source: string): Generator<SyntaxFault> {
  const open: { offset: number; tag: string; name: string; lastElse?: string }[] = []
  const unclosedFrom = (depth: number, by: number) =>
    open
      .splice(depth)
      .reverse()
      .map(({ offset, tag, name }) => {
        return { offset, tag, problem: `${brief(tag)} has no {{/${name}}}.`, unclosed: { name, by } }
      })
  for (const { 0: tag, index: offset } of source.matchAll(TAG)) {
    const fault = (problem: string) => ({ offset, tag, problem: `${brief(tag)} ${problem}.` })
    const [, sign, name = '', elseWord] = BLOCK_TAG.exec(tag) ?? []
    const block = open.at(-1)
    if (!parses(elseWord ? `{{#if a}}${tag}{{/if}}` : withOtherEnd(tag, sign, name))) {
      yield fault(whatIsWrongWith(tag))
    } else if (sign === '/') {
      const depth = open.findLastIndex((one) => one.name === name)
      if (depth < 0) yield fault(block ? `does not match ${brief(block.tag)}` : 'has no block to close')
      else yield* unclosedFrom(depth, offset).slice(0, -1)
    } else if (sign) {
      open.push({ offset, tag, name })
    } else if (elseWord) {
      if (!block) yield fault('stands outside any block')
      else if (parses(`${block.tag}${block.lastElse ?? ''}${tag}{{/${block.name}}}`)) block.lastElse = tag
      else yield fault(`cannot follow ${brief(block.lastElse ?? block.tag)}`)
    }
  }
  yield* unclosedFrom(0, source.length)
}

function withOtherEnd(tag: string, sign: string | undefined, name: string): string {
  if (sign === '/') return `{{#${name}}}${tag}`
  return sign ? `${tag}{{/${name}}}` : tag
}

function whatIsWrongWith(tag: string): string {
  const code = tag.replace(/"[^"]*"|'[^']*'/g, '')
  const end = /^\{\{~?!--/.test(tag) ? '--}}' : '}'.repeat(tag.search(/[^{]|$/))
  if (!tag.endsWith(end)) return `is not closed with ${end}`
  if (/["']/.test(code)) return 'has a quote that is not closed'
  return code.split('(').length === code.split(')').length
    ? 'is not a valid tag'
    : 'has an unpaired parenthesis'
}

const brief = (tag: string) => /^.{0,60}/u.exec(tag)?.[0].trim()

export function parses(source: string): boolean {
  try {
    return Boolean(Handlebars.parseWithoutProcessing(source))
  } catch {
    return false
  }
}
