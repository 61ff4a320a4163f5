/** The hidden fields beside a control, which say what a browser does not. */
import { escapeHtml } from '../../base/escape.js'
import { isFromHtmx } from '../../http/htmx.js'
import { sentFor, textsOf } from '../../input/as-text.js'
import type { FormField } from '../form-field.js'
import { CHECKBOX_FIELD, DISABLED_FIELD, KEPT_FIELD, SECRET_FIELD } from '../hidden-fields.js'
import type { Piece } from './content.js'
import type { FieldToDraw } from './field-to-draw.js'
import { element, isSet, tag } from './markup.js'
import type { OpenForm } from './open-form.js'

const NONE: Piece = { html: '', controls: [] }

export function companionsOf(toDraw: FieldToDraw): Piece {
  const { field, attributes, value } = toDraw
  const pairs = hiddenFieldsOf(toDraw)
  if (isLateCheckbox(toDraw)) pairs.push([CHECKBOX_FIELD, field.name])
  if (pairs.length === 0) return NONE
  const html = pairs
    .map(([name, text]) => tag('input', { type: 'hidden', name, value: text, form: attributes.form }))
    .join('')
  const speaksForIt = pairs.some(([name]) => name === field.name)
  return {
    html,
    controls: speaksForIt ? [{ field, kind: 'hidden', state: 'active', source: 'helper', value }] : [],
  }
}

function hiddenFieldsOf({
  form,
  field,
  type,
  attributes,
  value,
}: FieldToDraw): [name: string, text: string][] {
  const { name, shape } = field
  if (isSet(attributes.disabled)) {
    // A row may be moved or renumbered, so its name would find another row's value.
    const isInRow = field.isInRow && value !== undefined && type !== 'password' && type !== 'file'
    // A search changes nothing, so there too the value itself may travel.
    if (!form.isQuery && !isInRow) return [[DISABLED_FIELD, name]]
    if (type === 'password') return []
    return (isInRow && shape ? sentFor(value, shape) : textsOf(value)).map((text) => [name, text])
  }
  if (type === 'password') return field.isSecret ? [] : [[SECRET_FIELD, name]]
  // Unanswered radio buttons send nothing, which would pass for an unticked checkbox.
  if (type === 'radio' && shape?.isYesOrNo) return [[name, '']]
  const unticked = type === 'checkbox' || attributes.multiple ? untickedValueOf(field, form) : undefined
  return unticked === undefined ? [] : [[name, unticked]]
}

/** A browser sends nothing for an unticked checkbox. Where nothing would mean something else, a hidden input has this text. */
function untickedValueOf({ shape, parent, name }: FormField, { isQuery }: OpenForm): string | undefined {
  if (!shape) return undefined
  const isInList = name.includes('[')
  const wouldTakeDefault = isQuery && shape.defaultValue !== undefined
  if (shape.kind === 'list') return isInList || wouldTakeDefault ? '' : undefined

  const takesFalse = shape.isYesOrNo && (shape.kind !== 'choice' || shape.choices.includes(false))
  if (!takesFalse) return undefined
  const isEntry = parent?.parent !== undefined && parent.shape?.definition.type === 'record'
  const wouldBeMissing = isQuery && !shape.isOptional
  const silenceIsAmbiguous = isInList || isEntry || wouldTakeDefault || wouldBeMissing
  return silenceIsAmbiguous ? (shape.spelling?.no ?? 'false') : undefined
}

/** A checkbox that htmx or Turbo puts into a form is not in that form's manifest, and would pass for no control when unticked. */
function isLateCheckbox({ form, type, attributes }: FieldToDraw): boolean {
  if (form.attributes || type === 'file' || isSet(attributes.disabled)) return false
  const { request } = form.context
  const mayBeSilent = type === 'checkbox' || attributes.multiple === true
  return mayBeSilent && (isFromHtmx(request) || request.headers['turbo-frame'] !== undefined)
}

/** A ticked checkbox for each file that the server has kept. To untick it removes the file. */
export function keptFilesOf(form: OpenForm, field: FormField, formId?: unknown): string {
  const { context } = form
  const boxes = form.takeKeptFiles(field.name).map(({ id: fileId, name, size }, index) => {
    const id = `${form.idOf(field)}-kept-${index}`
    const box = tag('input', {
      type: 'checkbox',
      id,
      name: KEPT_FIELD,
      value: `${fileId} ${field.name}`,
      checked: true,
      form: formId,
    })
    const label = context.t('front.keptFile', { name, size: context.language.formatBytes(size) })
    return element(
      'div',
      { class: 'field-choice field-kept' },
      box + element('label', { for: id }, escapeHtml(label)),
    )
  })
  return boxes.join('')
}
