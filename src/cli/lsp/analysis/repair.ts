/** While someone types, a template seldom parses. This makes one that does, with each sound tag where it was. */
import Handlebars from 'handlebars'

const COMMENT = String.raw`~?!--[^]*?(?:--~?\}\}|$)|~?![^]*?(?:\}\}|$)`
/** A tag that is not closed reaches to the next one. */
export const TAG = new RegExp(
  String.raw`(?<!\\)\{\{(?:${COMMENT}|\{*(?:[^{}]|\{(?!\{)|\}(?!\}))*(?:\}\}+)?)`,
  'g',
)

const OPENING = /^\{\{~?[#^][>*]?\s*([^\s~}]+)/
const CLOSING = /^\{\{~?\/\s*([^\s~}]*)/
const ELSE = /^\{\{~?\s*(?:else\b|\^)\s*([^\s~}]?)/

interface Block {
  readonly name: string
  hasLastBranch: boolean
}

export function repair(source: string): string {
  const open: Block[] = []
  const repaired = withSoundTags(source, open) + closingsOf(open)
  return parses(repaired) ? repaired : ''
}

/** The name of the innermost block that this beginning of a template leaves open. */
export function openBlockAfter(source: string): string | undefined {
  const open: Block[] = []
  withSoundTags(source, open)
  return open.at(-1)?.name
}

/** Blanks each tag that cannot stand where it does, and closes the blocks that an outer one's end would leave open. */
function withSoundTags(source: string, open: Block[]): string {
  return source.replace(TAG, (tag) => {
    const blank = tag.replace(/[^\r\n]/g, ' ')
    const closed = CLOSING.exec(tag)?.[1]
    if (closed !== undefined) {
      const at = open.findLastIndex(({ name }) => name === closed)
      if (at < 0 || !parses(`{{#${closed}}}${tag}`)) return blank
      return closingsOf(open.splice(at).slice(1)) + tag
    }
    const opened = OPENING.exec(tag)?.[1]
    if (opened !== undefined) {
      if (!parses(`${tag}{{/${opened}}}`)) return blank
      open.push({ name: opened, hasLastBranch: false })
      return tag
    }
    const condition = ELSE.exec(tag)?.[1]
    if (condition === undefined) return parses(tag) ? tag : blank
    const block = open.at(-1)
    if (!block || block.hasLastBranch || !parses(`{{#if a}}${tag}{{/if}}`)) return blank
    block.hasLastBranch = condition === ''
    return tag
  })
}

/** The space keeps a brace or a backslash before it from becoming part of the tag. */
function closingsOf(open: readonly Block[]): string {
  return open.reduceRight((text, { name }) => `${text} {{/${name}}}`, '')
}

function parses(source: string): boolean {
  try {
    Handlebars.parseWithoutProcessing(source)
    return true
  } catch {
    return false
  }
}
