/** The buttons beside Save: `buttonFor`, and what they have in common with those of rows. */
import Handlebars from 'handlebars'
import { escapeHtml } from '../../base/escape.js'
import { FrontError } from '../../base/front-error.js'
import type { Command } from '../../commands/command.js'
import { BUTTON_FIELD, ROWS_FIELD, writeButton } from '../hidden-fields.js'
import { methodOf, type OpenForm } from './open-form.js'
import type { PageForms } from './page-forms.js'
import { addressOf, namesFromRecord, SentNames, type Subject } from './action.js'
import { DrawnForm } from './drawn-form.js'
import type { HelperOptions } from './helper-options.js'
import { type Attributes, element, isSet, tag } from './markup.js'
import { controlsInside, submits, type Tag, unescaped } from './scan.js'

/** The block's content, else the `label`. */
export function captionOf(model: unknown, { fn, hash }: HelperOptions, byDefault?: string): string {
  return fn?.(model) ?? escapeHtml(hash.label ?? byDefault)
}

/** `{{#buttonFor "DeleteBook" book}}Delete{{/buttonFor}}` sends the form that it stands in to another command. */
export function buttonFor(this: unknown, ...args: unknown[]): Handlebars.SafeString {
  const options = args.pop() as HelperOptions
  const { method: givenMethod, ...hash } = options.hash
  const [name, record] = args as [unknown, Subject?]
  const { forms } = options.data._rendering
  const { context, current } = forms
  if (typeof name !== 'string' || (!options.fn && hash.label === undefined)) {
    throw new FrontError('FC_TEMPLATE_FAILED', 'Write {{#buttonFor "Command" record}}…{{/buttonFor}}.')
  }
  const command = context.commands.get(name, 'buttonFor')
  const method = typeof givenMethod === 'string' ? givenMethod.toUpperCase() : methodOf(command)
  const caption = captionOf(this, options)
  // So that a missing variable fails here, where `dev` can tell the line.
  addressOf(context, command, record, method)
  if (current) {
    current.hasOtherButtons = true
    current.hasOnceButton ||= command.options.once === true
  }

  const button = forms.later((page) => {
    const form = formOf(hash, current, forms)
    const sent = new SentNames(form ? DrawnForm.of(form, page).tags : [])
    // The form's own `id` may be that of another record.
    const fromRecord = namesFromRecord(command, record, (field) => field !== 'id' && sent.has(field))
    const address = addressOf(context, command, record, method, fromRecord)
    const isOverridden = method !== 'GET' && method !== 'POST'
    const formaction = isOverridden
      ? `${address}${address.includes('?') ? '&' : '?'}_method=${method}`
      : address
    const formsCommand = (form?.command ?? context.running).name
    const token = command.options.once
      ? forms.tokens?.make(formsCommand, form?.address ?? address)
      : undefined
    const attributes = {
      type: 'submit',
      ...(method !== 'GET' && { name: BUTTON_FIELD, value: writeButton(token, formsCommand) }),
      formaction,
      formmethod: method === 'GET' ? 'get' : 'post',
      formenctype: command.input?.holdsFiles && 'multipart/form-data',
      formnovalidate: true,
      ...(form && forHtmx(form, command, method === 'GET' ? 'hx-get' : 'hx-post', formaction)),
      ...hash,
      label: undefined,
    }
    const isOutside = form !== undefined && form !== current
    return (isOutside ? copyOfSave(DrawnForm.of(form, page).tags, hash.form) : '') + tag('button', attributes)
  })
  return new Handlebars.SafeString(`${button}${caption}</button>`)
}

function formOf(
  hash: Attributes,
  current: OpenForm | undefined,
  { written }: PageForms,
): OpenForm | undefined {
  if (isSet(hash.form)) return written?.find(({ attributes }) => attributes?.id === hash.form)
  return current?.attributes && current
}

/** htmx sends a form to its own `hx-post` whichever button was pressed, so the button must make the request itself. */
function forHtmx(
  { attributes = {}, sendsFiles }: OpenForm,
  target: Command,
  verb: string,
  address: string,
): Attributes {
  if (!Object.keys(attributes).some((key) => /^(data-)?hx-(get|post|put|patch|delete)$/.test(key))) return {}
  const request = {
    [verb]: address,
    'hx-include': 'closest form',
    'hx-encoding': sendsFiles && 'multipart/form-data',
  }
  if (target.options.fragment !== undefined) {
    const place = attributes['hx-target'] ?? 'this'
    return {
      ...request,
      'hx-target': place === 'this' ? 'closest form' : place,
      'hx-swap': attributes['hx-swap'],
    }
  }
  // A command without a fragment answers with whole pages, as for a boosted form.
  const wholePage = { 'hx-target': 'body', 'hx-swap': 'innerHTML', 'hx-headers': '{"HX-Boosted":"true"}' }
  return { ...request, ...wholePage, 'hx-push-url': 'true' }
}

const isOfRows = ({ attributes }: Tag) => attributes.get('name') === ROWS_FIELD
const COPIED = [
  'name',
  'value',
  'formaction',
  'formmethod',
  'formenctype',
  'formnovalidate',
  'formtarget',
  'disabled',
]

/** Enter in a field presses a form's first button. Where that may be one of ours, an unseen copy of Save goes before it. */
export function defaultButton(form: OpenForm, forms: PageForms): string {
  if (!form.hasOtherButtons) return ''
  const first = controlsInside(form).find(submits)
  const isSaveFirst = first && !isOfRows(first) && !forms.hasGapIn(form.html.slice(0, first.nameEnd))
  return isSaveFirst ? '' : forms.later((page) => copyOfSave(DrawnForm.of(form, page).tags))
}

function copyOfSave(tags: readonly Tag[], form?: unknown): string {
  const save = tags.find((one) => submits(one) && !isOfRows(one))
  const copied = Object.fromEntries(COPIED.map((name) => [name, save?.attributes.get(name)]))
  // A style sheet's rule for buttons would overrule `hidden` on the button itself.
  return element(
    'span',
    { hidden: true },
    tag('button', { ...copied, value: copied.value && unescaped(copied.value), form, tabindex: -1 }) +
      '</button>',
  )
}
