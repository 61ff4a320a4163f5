/** What a page that was drawn again tells of one form on it. */
import type { Command } from '../../commands/command.js'
import { textsOf } from '../../input/as-text.js'
import type { FormContext } from '../context.js'
import type { Controls } from '../controls.js'
import { type Control, Drawing } from '../drawing.js'
import { rowKeyOf } from '../edit/digests.js'
import type { InitialValues } from '../edit/initial-values.js'
import { FormField } from '../form-field.js'
import { ROWS_FIELD } from '../hidden-fields.js'
import { layoutOf } from '../layouts.js'
import { leadsTo } from './action.js'
import { Content, controlsOf } from './content.js'
import type { OpenForm } from './open-form.js'
import type { PageForms } from './page-forms.js'

export interface Redrawn {
  readonly command: Command
  readonly drawing: Drawing
  /** Undefined unless `formFor` has drawn it as an edit of these values. */
  readonly initial: InitialValues | undefined
  readonly rowKey: string
  readonly isByHand: boolean
  readonly hasRowButtons: boolean
  /** The names of the controls that the view wrote itself, our own names included. */
  readonly namesByHand: ReadonlySet<string | undefined>
}

const isToFillIn = ({ kind, isBlank }: Control) => kind === 'secret' || isBlank

/** The running command's form. `more` are controls that its view may draw at another time. */
export function ownFormOn(
  forms: PageForms,
  claimed: Controls | undefined,
  more: readonly Control[],
): Redrawn {
  const { running, request } = forms.context
  const isOwn = ({ command, isQuery, attributes, address }: OpenForm) =>
    command === running &&
    !isQuery &&
    (attributes?.action === undefined || leadsTo(address, request.url, running, forms.context))
  const own = forms.written?.filter(isOwn) ?? []
  const byHand = formsByHand(forms, own.length > 0)
  const controls = byHand.flatMap((item) => controlsOf(item, FormField.of(running.input)))
  const redrawn =
    own.length > 0
      ? oneOf(
          forms,
          own,
          claimed,
          controls.filter(({ kind }) => kind === 'secret'),
        )
      : undefined
  const drawing = redrawn?.drawing ?? new Drawing(controls)
  const unseen = more.filter((control) => isToFillIn(control) && !drawing.byName.has(control.field.name))
  return {
    command: running,
    initial: undefined,
    rowKey: '',
    isByHand: true,
    hasRowButtons: byHand.some(({ tag }) => tag.isButton && tag.attributes.name === ROWS_FIELD),
    namesByHand: new Set(),
    ...redrawn,
    drawing: unseen.length > 0 ? new Drawing([...drawing.controls, ...unseen], drawing.lists) : drawing,
  }
}

/** The form that can be sent to this request's address, by its action or by one of its buttons. */
export function formLeadingTo(
  { request, running }: Pick<FormContext, 'request' | 'running'>,
  forms: PageForms,
  claimed: Controls | undefined,
): Redrawn | undefined {
  const leadsHere = (address: string | undefined) =>
    address !== undefined && leadsTo(address, request.url, running, forms.context)
  const leading = forms.written?.filter(
    (form) =>
      form.targets.some(leadsHere) ||
      forms.drawn(form).items.some(({ tag }) => leadsHere(tag.attributes.formaction)),
  )
  if (leading?.length) return oneOf(forms, leading, claimed, [])
  // A `buttonFor` may stand in the command's own form without `formFor`.
  const isInOwn =
    forms.ownForm &&
    new Content(forms.html, []).items.some(({ tag: { attributes } }) => leadsHere(attributes.formaction))
  return isInOwn ? ownFormOn(forms, claimed, []) : undefined
}

/**
 * A page may have several forms for one address, and a client could have sent any of them. So its word counts for which one it
 * was. What one of them wants filled in is withheld from all.
 */
function oneOf(
  forms: PageForms,
  all: OpenForm[],
  claimed: Controls | undefined,
  secrets: Control[],
): Redrawn {
  const layout = claimed && layoutOf(claimed)
  const drawn = all.map((form) => forms.drawn(form))
  const match = drawn.length > 1 && drawn.find(({ drawing }) => layoutOf(drawing.active) === layout)
  const chosen = match ? [match] : drawn
  const { command, initial, context } = (match ? match.form : all[0]) as OpenForm
  const ofOthers = drawn.flatMap((one) =>
    chosen.includes(one) ? [] : one.drawing.controls.filter(isToFillIn),
  )
  const controls = chosen.flatMap(({ drawing }) => drawing.controls)
  const names = new Set(controls.map(({ field }) => field.name))
  const others = [...ofOthers, ...secrets].filter(({ field }) => !names.has(field.name))
  const tags = chosen.flatMap(({ items }) => items.filter(({ piece, tag }) => !piece && !tag.isButton))
  return {
    command,
    drawing:
      (chosen.length === 1 && others.length === 0 && chosen[0]?.drawing) ||
      new Drawing(
        [...controls, ...others],
        chosen.flatMap(({ drawing }) => drawing.lists),
      ),
    initial: initial?.kept.size ? initial : undefined,
    rowKey: rowKeyOf(command, context),
    isByHand: false,
    hasRowButtons: chosen.some(({ form }) => form.rowButtons > 0),
    namesByHand: new Set(tags.map(({ tag }) => tag.attributes.name)),
  }
}

/** The controls outside `formFor` that may be sent here. Beside a `formFor`, only passwords among them matter. */
function formsByHand({ html, written = [], context }: PageForms, hasFormFor: boolean) {
  const rest = written.reduce((page, form) => page.replace(form.html, ''), html)
  if (hasFormFor && !/password/i.test(rest)) return []
  return new Content(rest, []).items.filter(({ tag: { form } }) => {
    if (!form) return !hasFormFor
    const isPost =
      form.method?.toLowerCase() === 'post' || Object.keys(form).some((key) => key.includes('hx-p'))
    return (
      isPost &&
      (!hasFormFor || !form.action || leadsTo(form.action, context.request.url, context.running, context))
    )
  })
}

/** About what it sends untouched, and rather more than less. */
export function sizeOf({ drawing }: Redrawn): { fields: number; body: number } {
  const size = { fields: 0, body: 0 }
  for (const { field, value, count = 1 } of drawing.controls) {
    const texts = textsOf(value)
    const values = Math.max(count, texts.length)
    size.fields += values
    // A row's digests are in the manifest. A line break may become six bytes.
    size.body += values * (3 * field.name.length + (field.isInRow ? 100 : 0))
    for (const text of texts) {
      size.body += encodeURIComponent(text.toWellFormed().replaceAll('\n', '\r\n')).length
    }
  }
  return size
}
