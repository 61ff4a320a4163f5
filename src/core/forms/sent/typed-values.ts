import type { FieldNode } from '../../input/field-tree.js'
import { shownShape } from '../../input/preprocess.js'
import type { Shape } from '../../input/shape.js'

export const PASSWORD_NAME = /pass(word|phrase|wd)[_-]?(confirm\w*|again|repeat|\d)?$|^(pass|pwd)$/i

/** What was typed, as text, nested as the schema nests it. Passwords and files never go back to the browser. */
export function typedValues(node: FieldNode, given: Shape | undefined): unknown {
  const shape = shownShape(given)
  const items = shape?.kind === 'list' && node.items(Infinity)
  if (items) return items.map((item, index) => typedValues(item, shape.child(String(index))))
  if (node.children) {
    const shown = [...node.children].filter(([key]) => !PASSWORD_NAME.test(key))
    return Object.fromEntries(shown.map(([key, child]) => [key, typedValues(child, shape?.child(key))]))
  }
  const texts = node.values.filter((value) => typeof value === 'string')
  return texts.length > 1 ? texts : texts[0]
}
