import type { FieldNode } from '../../input/field-tree.js'
import type { FormField } from '../form-field.js'

/** What was typed, as text, nested as the schema nests it. Passwords and files never go back to the browser. */
export function typedValues(node: FieldNode, field: FormField): unknown {
  const items = field.shape?.kind === 'list' && node.items(Infinity)
  if (items) return items.map((item, index) => typedValues(item, field.child(String(index))))
  if (node.children) {
    const values: Record<string, unknown> = {}
    for (const [key, child] of node.children) {
      if (!field.child(key).isSecret) values[key] = typedValues(child, field.child(key))
    }
    return values
  }
  const texts = node.values.filter((value) => typeof value === 'string')
  return texts.length > 1 ? texts : texts[0]
}
