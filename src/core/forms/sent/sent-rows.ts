/** The rows in a form that was sent, and the buttons that add and remove one. */
import type { FieldNode } from '../../input/field-tree.js'
import { parseBoolean } from '../../input/scalars.js'
import type { FormField } from '../form-field.js'
import type { RowButton } from '../hidden-fields.js'

export interface SentField {
  node: FieldNode
  /** Its name once the gaps between the rows' numbers are closed, which it has when the form is shown again. */
  field: FormField
  /** The name that it came with. */
  sentAs: FormField
  parent: FieldNode
}

/** Each field below a node that the schema knows, parents first. */
export function fieldsBelow(
  parent: FieldNode,
  above: FormField,
  sentAbove = above,
  all: SentField[] = [],
): SentField[] {
  const rows = above.shape?.kind === 'list' ? parent.numbered() : undefined
  let index = 0
  for (const [key, node] of rows ?? parent.children ?? []) {
    const field = above.child(rows ? String(index++) : key)
    if (!field.shape) continue
    all.push({ node, field, sentAs: sentAbove.child(key), parent })
    if (node.children) fieldsBelow(node, field, sentAbove.child(key), all)
  }
  return all
}

/** The field's node, which is made if nothing was sent for it. */
export const nodeAt = (root: FieldNode, { keys }: FormField) =>
  keys.reduce((node, key) => node.child(key), root)

/** The node of a field that is named as in the validated input, whose rows have no gaps. */
export function nodeOfInput(root: FieldNode, field: FormField): FieldNode | undefined {
  const parent = field.parent && nodeOfInput(root, field.parent)
  if (!parent) return field.parent ? undefined : root
  if (!field.isRow) return parent.children?.get(field.key)
  if (!numbered.has(parent)) numbered.set(parent, parent.numbered())
  return numbered.get(parent)?.[Number(field.key) - parent.values.length]?.[1]
}

/** Each of a thousand rows may have an error, and must not sort its list again. */
const numbered = new WeakMap<FieldNode, ReturnType<FieldNode['numbered']>>()

/** The list that a button names. Undefined if it names none. */
export function listOf({ action, name }: RowButton, root: FormField): FormField | undefined {
  const named = root.at(name)
  const list = action === 'remove' ? named.parent : named
  return list?.shape?.kind === 'list' ? list : undefined
}

/** Gives the key of the row that was added. The schema's `min` and `max` hold, whatever the page allowed. */
export function pressRowButton(
  node: FieldNode,
  list: FormField,
  { action, name }: RowButton,
): string | undefined {
  const rows = node.numbered() ?? []
  if (action === 'remove') {
    if (rows.length > (list.shape?.bound('minimum') ?? 0)) node.children?.delete(list.root.at(name).key)
    return undefined
  }
  if (rows.length >= (list.shape?.bound('maximum') ?? Infinity)) return undefined
  const key = String(Number(rows.at(-1)?.[0] ?? -1) + 1)
  node.child(key)
  return key
}

/** How many values a part of the tree has sent. */
export function countValues({ values, children }: FieldNode): number {
  return [...(children?.values() ?? [])].reduce((count, child) => count + countValues(child), values.length)
}

/** Whether nothing was typed or ticked in it. In a row, an unticked checkbox sends `false`. */
export function isLeftBlank({ values, children }: FieldNode, field: FormField): boolean {
  const { shape } = field
  const isUnticked = (text: string) =>
    shape?.isYesOrNo && (text === shape.spelling?.no || parseBoolean(text) === false)
  return (
    values.every((value) => typeof value === 'string' && (value.trim() === '' || isUnticked(value))) &&
    [...(children ?? [])].every(([key, child]) => isLeftBlank(child, field.child(key)))
  )
}
