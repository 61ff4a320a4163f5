import { textOf } from '../../input/as-text.js'
import { Controls, type ControlKind } from '../controls.js'
import { type Control, Drawing } from '../drawing.js'
import { asShown, type Shown } from '../edit/as-shown.js'
import { BoundField } from '../edit/bound-field.js'
import { digestOfField, digestsOf, NOT_KNOWN, rowKeyOf } from '../edit/digests.js'
import type { InitialValues } from '../edit/initial-values.js'
import { OWN_FIELDS } from '../hidden-fields.js'
import { rememberLayout } from '../layouts.js'
import type { EditManifest, Manifest } from '../manifest.js'
import { Content, controlsOf, formIdOf, type Item } from './content.js'
import { mayLoadMore } from './may-load-more.js'
import type { OpenForm } from './open-form.js'

const NO_CONTROLS = new Controls()

/** A form as it stands on the finished page. */
export class DrawnForm {
  #items: Item[] | undefined
  #drawing: Drawing | undefined

  /** `page` may be left empty for a form that has no id and says `merge`, since nothing else on the page then concerns it. */
  constructor(
    readonly form: OpenForm,
    private readonly page: string,
  ) {}

  /** The form's own, and those elsewhere on the page that name it with `form`. */
  get items(): Item[] {
    if (this.#items) return this.#items
    const { content, attributes } = this.form
    const id = attributes?.id ? textOf(attributes.id) : undefined
    const isOurs = (item: Item) => textOf(formIdOf(item) ?? id) === (id ?? '')
    const rest = id === undefined ? '' : this.page.replace(this.form.html, '')
    const outside = /\sform\s*=/i.test(rest) ? new Content(rest, []).items : []
    return (this.#items = [
      ...content.items.filter(isOurs),
      ...outside.filter((item) => formIdOf(item) === id),
    ])
  }

  get drawing(): Drawing {
    const { fields, command, lists, scripted } = this.form
    const isField = ({ field }: Control) =>
      field.keys.length <= command.limits.depth && !(OWN_FIELDS.has(field.name) && !field.shape)
    if (this.#drawing) return this.#drawing
    const controls: Control[] = []
    for (const item of this.items) {
      for (const control of controlsOf(item, fields)) if (isField(control)) controls.push(control)
    }
    return (this.#drawing = new Drawing([...controls, ...scripted], [...lists.values()]))
  }

  /** Undefined where there is nothing to tell. */
  manifest(): Manifest | undefined {
    const { form } = this
    const { givenLabels: labels, initial, resent } = form
    const page = form.pageToRedraw()
    if (!initial?.kept.size) {
      const controls = this.#unlistedControls()
      const isEmpty = controls.kinds.size + labels.size + form.rows.size === 0 && !page
      return isEmpty ? undefined : { controls, labels, rows: form.rows, page }
    }

    const { active, dormant } = this.drawing
    const earlier = resent?.manifest?.edit
    const renumbered = [...(resent?.rows ?? [])].filter(([name, index]) => !name.endsWith(`[${index}]`))
    // A form that says `merge` is newer than the rule for fields without a control, and is written with it in mind.
    const isComplete =
      form.command.form?.merge !== undefined || !mayLoadMore(form.content, form.attributes?.id, this.page)
    return {
      controls: earlier ? this.#withVanished(resent.manifest?.controls ?? NO_CONTROLS) : active,
      labels,
      rows: renumbered.length > 0 ? new Map([...renumbered, ...form.rows]) : form.rows,
      page,
      edit: {
        isComplete,
        dormant,
        ...(resent ? this.#carriedDigests(initial, earlier) : this.#firstDigests(initial)),
      },
    }
  }

  /** No error page and no draft may have the text of these. Most secrets are known by their name or their `_secret`. */
  #unlistedControls(): Controls {
    const { content } = this.form
    const hasAny =
      /hidden|password/i.test(content.skeleton) ||
      content.pieces.some(({ controls }) => controls.some(({ kind }) => kind === 'hidden'))
    if (!hasAny) return NO_CONTROLS
    const controls = new Controls()
    for (const { field, kind, source, state } of this.drawing.byName.values()) {
      const isUnmarkedSecret =
        kind === 'secret' && source !== 'helper' && !field.isSecret && !field.shape?.holdsFiles
      if (isUnmarkedSecret || (kind === 'hidden' && state === 'active' && source !== 'standIn')) {
        controls.add(field, kind)
      }
    }
    return controls
  }

  #mergedFields({ initial, drawn }: Pick<Shown, 'initial' | 'drawn'>): BoundField[] {
    const { context, fields } = this.form
    const { active, dormant } = this.drawing
    const awake = [...dormant].filter(([name]) => drawn.has(name))
    const controls = awake.length > 0 ? active.with(fields, awake) : active
    const merged: BoundField[] = []
    for (const [key, part] of new BoundField({ visitor: context, controls, drawn }, fields, initial.values)
      .parts) {
      if (initial.kept.has(key)) part.merged(merged)
    }
    return merged
  }

  #firstDigests(initial: InitialValues): Pick<EditManifest, 'shown' | 'known' | 'keyId'> {
    const { command, context } = this.form
    const { drawing } = this
    const shown = asShown(initial, drawing, context)
    if (
      drawing.controls.every(({ source }) => source === 'helper') ||
      (shown.unshown.size === 0 && !drawing.controls.some(isTypedByHand))
    ) {
      rememberLayout(command, drawing.active)
    }
    if (context.application?.dev) this.#warnOfSelects(shown)
    return digestsOf(this.#mergedFields(shown), command.form?.merge === true, () =>
      rowKeyOf(command, context),
    )
  }

  #warnOfSelects({ unshown }: Shown): void {
    const { context, command, fields, initial } = this.form
    for (const { tag } of this.items) {
      const field = fields.at(tag.attributes.name ?? '')
      if (tag.type !== 'select' || !unshown.has(field.name) || !field.valueIn(initial?.values)) continue
      context.log.warn(
        `The <select name="${field.name}"> in the form of ${command.label} does not select the stored value, so Save will replace it. Add an option for that value, or use inputFor.`,
      )
    }
  }

  /**
   * A form that is shown again still stands for the record as it was first opened. A field that is new on it gets a digest
   * only if a helper has drawn it, since that alone is sure to show the initial value.
   */
  #carriedDigests(
    initial: InitialValues,
    earlier: EditManifest | undefined,
  ): Pick<EditManifest, 'shown' | 'known' | 'keyId'> {
    const { command, resent, fields } = this.form
    const { byName, active, dormant } = this.drawing
    const isStillThere = ([name]: [string, string]) =>
      fields.at(name).isInRow ||
      active.covers(name) ||
      dormant.has(name) ||
      fields.at(name).shape?.kind === 'list'
    const shown = new Map([...(earlier?.shown ?? [])].filter(isStillThere))
    for (const bound of command.form?.merge
      ? this.#mergedFields({ initial, drawn: new Set(byName.keys()) })
      : []) {
      const { name } = bound.field
      if (shown.has(name)) continue
      if (resent?.wasDamaged) shown.set(name, NOT_KNOWN)
      else if (byName.get(name)?.source === 'helper') shown.set(name, digestOfField(bound, 'shown'))
    }
    return { shown, known: earlier?.known ?? new Map(), keyId: earlier?.keyId }
  }

  /** A list whose last row was removed, or an entry that a script took away, has no control left, and must not pass for a field that never had one. */
  #withVanished(earlier: Controls): Controls {
    const { resent, fields, state } = this.form
    const { active, dormant } = this.drawing
    const vanished = [...earlier.kinds].filter(([pattern]) => {
      const [list = ''] = pattern.split('[0]', 1)
      if (resent?.conflicts?.has(list) || active.kinds.has(pattern) || dormant.has(pattern)) return false
      if (pattern !== list) return !active.covers(pattern.slice(0, pattern.lastIndexOf('[0]') + 3))
      return fields.at(pattern).valueIn(state.values) === undefined
    })
    const lists = [...(resent?.conflicts?.keys() ?? [])].filter(
      (name) => fields.at(name).shape?.kind === 'list' && !active.covers(fields.at(name).pattern),
    )
    return active.with(fields, [...vanished, ...lists.map((name): [string, ControlKind] => [name, 'rows'])])
  }
}

/** Whether it shows the initial value may differ from one record to the next, so such a form is always drawn again. */
const isTypedByHand = ({ source, kind }: Control) =>
  source !== 'helper' && (kind === 'text' || kind === 'day')
