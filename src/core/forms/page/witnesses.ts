/** The hidden fields that an edit puts among its controls. Whatever a script does to those, it does to these, and so they tell. */
import { CHECKBOX_FIELD, ROW_MARK } from '../hidden-fields.js'
import { controlsOf, type Item } from './content.js'
import { hidden } from './markup.js'
import type { OpenForm } from './open-form.js'

export function withWitnesses(form: OpenForm): string {
  const { content, fields, initial, rows, resent } = form
  if (!initial?.kept.size || form.isQuery) return content.html
  const witnesses: [Item, string][] = []
  const marked = new Set<string>()
  for (const item of content.items) {
    for (const { field, kind, state, source } of controlsOf(item, fields)) {
      // A checkbox that a script brings to life is silent if it is unticked.
      const isAsleep = state === 'dormant' || state === 'inert'
      if (isAsleep && kind === 'checkbox' && !field.isInRow) {
        witnesses.push([item, hidden(CHECKBOX_FIELD, field.name)])
      }
      if (state !== 'active' || source === 'standIn' || !initial.kept.has(field.keys[0] ?? '')) continue

      for (let row = field.parent; row?.isInRow; row = row.parent) {
        if (!row.isRow || !row.shape?.fields.size || marked.has(row.name)) continue
        marked.add(row.name)
        // A blank row that the view has added below the stored ones counts only if something is typed into it.
        const origin =
          rows.get(row.name) ??
          resent?.rows.get(row.name) ??
          (row.valueIn(initial.values) ? row.key : undefined)
        if (origin !== undefined) witnesses.push([item, hidden(row.child(ROW_MARK).name, origin)])
      }
    }
  }
  return content.withInserted(witnesses)
}
