import { valueAt } from '../../input/as-text.js'
import { splitName } from '../../input/field-names.js'
import { BoundField } from '../edit/bound-field.js'
import { type ControlKind, Controls } from '../controls.js'
import { OWN_FIELDS } from '../hidden-fields.js'
import type { Manifest } from '../manifest.js'
import { digestOfShown, mergedFields, NOT_KNOWN } from '../edit/merge.js'
import type { OpenForm } from './open-form.js'
import { digestOfRow } from '../edit/rows.js'
import { PASSWORD_NAME } from '../sent/typed-values.js'
import { controlsOfForm, isButton, mayLoadMore, type Tag, typeOfTag } from './scan.js'

const drawn = new WeakMap<OpenForm, DrawnForm>()

/** A form as it stands on the finished page. */
export class DrawnForm {
  readonly tags: Tag[]
  readonly controls: Controls
  /** For each pattern, the fields that are on the page or have a part on it. */
  readonly #names = new Map<string, Set<string>>()
  #fields: Map<string, BoundField> | undefined

  static of(form: OpenForm, page: string): DrawnForm {
    if (!drawn.has(form)) drawn.set(form, new DrawnForm(form, page))
    return drawn.get(form) as DrawnForm
  }

  private constructor(
    private readonly form: OpenForm,
    private readonly page: string,
  ) {
    const { input, limits } = form.command
    this.tags = controlsOfForm(form, form.attributes?.id, page)
    this.controls = new Controls(input)
    for (const list of form.lists) this.controls.add(list, 'rows')
    const hidden = new Set(
      this.tags.filter((tag) => typeOfTag(tag) === 'hidden').map(({ attributes }) => attributes.get('name')),
    )
    for (const tag of this.tags) {
      const name = tag.attributes.get('name')
      // Of a form that edits no record, the server needs to know only which fields nobody sees.
      if (!form.first?.kept.size && !hidden.has(name)) continue
      if (!name || tag.isDisabled || isButton(tag) || splitName(name).length > limits.depth) continue
      if (OWN_FIELDS.has(name) && !input?.fields.has(name)) continue
      this.controls.add(name, kindOf(tag, name))
      if (form.first?.kept.size && name.includes('[')) this.#count(name)
    }
  }

  /** Undefined where there is nothing to tell. */
  manifest(): Manifest | undefined {
    const { form, controls } = this
    const labels = new Map([...form.givenLabels].map(([name, label]) => [controls.patternOf(name), label]))
    if (!form.first?.kept.size) {
      const hidden = new Controls(form.command.input)
      for (const [pattern, kind] of controls.kinds) if (kind === 'hidden') hidden.add(pattern, kind)
      const isEmpty = hidden.kinds.size + labels.size + form.rows.size === 0
      return isEmpty ? undefined : { controls: hidden, labels, rows: form.rows }
    }

    const merge = form.command.form?.merge
    const renumbered = [...(form.resent?.rows ?? [])].filter(
      ([name, origin]) => !name.endsWith(`[${origin}]`),
    )
    // A form that says `merge` is newer than the rule for fields without a control, and is written with it in mind.
    const isComplete = merge !== undefined || !mayLoadMore(form.html, this.page)
    const shown = new Map([...this.#rowDigests(), ...(merge ? this.#digests() : [])])
    return {
      controls: this.#withVanishedRows(),
      labels,
      rows: new Map([...renumbered, ...form.rows]),
      edit: { isComplete, shown },
    }
  }

  /** The fields that merge, with the values that the record has now. */
  get fields(): Map<string, BoundField> {
    const { context, command, first } = this.form
    const { language, timeZone, settings } = context
    const bound = { controls: this.controls, language, timeZone, settings }
    const kept = () =>
      [...new BoundField(bound, command.input, first?.values).parts].filter(([key]) => first?.kept.has(key))
    return (this.#fields ??= new Map(
      kept()
        .flatMap(([, part]) => mergedFields(part))
        .map((field) => [field.name, field]),
    ))
  }

  /** A view may leave a control out of some rows, and then its value is not for this visitor's eyes. */
  isInEveryRow(pattern: string): boolean {
    const row = /^.*\[0\]/.exec(pattern)?.[0]
    return row === undefined || this.#names.get(pattern)?.size === this.#names.get(row)?.size
  }

  #count(name: string): void {
    const keys = splitName(name)
    for (const [depth, pattern] of this.controls.patternsTo(name).entries()) {
      this.#names.set(
        pattern,
        (this.#names.get(pattern) ?? new Set<string>()).add(keys.slice(0, depth).join('\n')),
      )
    }
  }

  /** By these a row is found again after someone else has changed its list. The rows' origins are those of the first showing. */
  #rowDigests(): Iterable<[string, string]> {
    const earlier = this.form.resent?.manifest?.edit
    if (earlier) return [...earlier.shown].filter(([name]) => /\[\d+\]$/.test(name) && !this.fields.has(name))
    if (![...this.controls.kinds].every(([pattern, kind]) => kind === 'rows' || this.isInEveryRow(pattern))) {
      return []
    }
    const rows = [...this.fields.values()].flatMap((field) => (field.hasRows ? field.firstRows() : []))
    return rows.map((row) => [row.name, digestOfRow(row)])
  }

  /** A form that is shown again still stands for the record as it was first opened, but for the conflicts that it now shows. */
  #digests(): Map<string, string> {
    const { resent } = this.form
    const shown = new Map(resent?.manifest?.edit?.shown)
    for (const name of resent?.conflicts ?? []) shown.delete(name)
    for (const [name, field] of this.fields) {
      if (!shown.has(name)) shown.set(name, resent?.wasDamaged ? NOT_KNOWN : digestOfShown(field))
    }
    return shown
  }

  /** A list whose last row was removed, or an entry that a script took away, has no control left, and must not pass for a field that never had one. */
  #withVanishedRows(): Controls {
    const { resent, command, state } = this.form
    const all = new Controls(command.input)
    for (const [pattern, kind] of this.controls.kinds) all.add(pattern, kind)
    for (const [pattern, kind] of resent?.manifest?.edit ? resent.manifest.controls.kinds : []) {
      const [list = ''] = pattern.split('[0]', 1)
      if (resent?.conflicts?.has(list) || all.kinds.has(pattern)) continue
      const hasNoRows =
        pattern !== list && !this.controls.covers(pattern.slice(0, pattern.lastIndexOf('[0]') + 3))
      if (hasNoRows || (pattern === list && valueAt(state.values, pattern) === undefined)) {
        all.add(pattern, kind)
      }
    }
    for (const name of resent?.conflicts ?? []) {
      if (this.form.shapeOf(name)?.kind === 'list' && !all.covers(name)) all.add(name, 'rows')
    }
    return all
  }
}

function kindOf(tag: Tag, name: string): ControlKind {
  const type = typeOfTag(tag)
  if (type === 'password' || type === 'file' || splitName(name).some((key) => PASSWORD_NAME.test(key))) {
    return 'secret'
  }
  if (type === 'checkbox' || (type === 'select' && tag.attributes.has('multiple'))) return 'checkbox'
  if (type === 'hidden') return 'hidden'
  return type === 'date' ? 'day' : 'text'
}
