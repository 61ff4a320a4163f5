/** While someone types, a template seldom parses. This makes one that does, with each sound tag where it was. */
import { parses, syntaxFaultsIn } from '../../core/views/syntax-faults.js'

/** It may have been meant to open, divide or close a block, or it is a comment that has swallowed the rest. */
const SHAPES_BLOCKS = /^\{\{~?\s*(?:[#^/!]|else\b|\{\{)/

export interface Repaired {
  readonly source: string
  /** Whether each tag is sure to stand in the blocks that were meant, and so to have the context that was meant. */
  readonly keepsBlocks: boolean
}

/** Blanks each tag that cannot stand where it does, and closes the blocks that are left open. */
export function repair(broken: string): Repaired {
  let source = ''
  let done = 0
  let keepsBlocks = true
  for (const { offset, tag, unclosed } of syntaxFaultsIn(broken)) {
    source += broken.slice(done, unclosed?.by ?? offset)
    // The space keeps a brace or a backslash before it from becoming part of the tag.
    source += unclosed ? ` {{/${unclosed.name}}}` : tag.replace(/[^\r\n]/g, ' ')
    done = unclosed?.by ?? offset + tag.length
    keepsBlocks &&= !SHAPES_BLOCKS.test(tag)
  }
  source += broken.slice(done)
  return parses(source) ? { source, keepsBlocks } : { source: '', keepsBlocks: false }
}

/** The name of the innermost block that this beginning of a template leaves open. */
export function openBlockAfter(source: string): string | undefined {
  return [...syntaxFaultsIn(source)].find(({ unclosed }) => unclosed?.by === source.length)?.unclosed?.name
}
