/** The buttons beside Save: `buttonFor`, and what they have in common with those of rows. */
import Handlebars from 'handlebars'
import { escapeHtml } from '../../base/escape.js'
import { FrontError } from '../../base/front-error.js'
import type { Command } from '../../commands/command.js'
import { BUTTON_FIELD, ROWS_FIELD, takesFields, writeButton } from '../hidden-fields.js'
import { addressOf, namesFromRecord, SentNames, type Subject } from './action.js'
import type { Item } from './content.js'
import type { HelperOptions } from './helper-options.js'
import { type Attributes, element, isSet, tag } from './markup.js'
import { methodOf, type OpenForm } from './open-form.js'
import type { PageForms } from './page-forms.js'
import { submits } from './scan.js'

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
  const known = formOf(hash, current, forms)
  if (known) {
    known.hasButtonFor = true
    known.hasOnceButton ||= command.options.once === true
  }

  const button = forms.later((page) => {
    const form = formOf(hash, current, forms)
    const drawn = form && forms.drawn(form, page)
    const sent = form && new SentNames(form.fields, () => drawn?.items ?? [])
    // The form's own `id` may be that of another record.
    const fromRecord = namesFromRecord(
      command,
      record,
      (field) => field !== 'id' && sent?.has(field) === true,
    )
    const address = addressOf(context, command, record, method, fromRecord)
    // With GET, a browser would drop the address's query and put passwords into it. See stages/get-button.ts.
    const isGet =
      method === 'GET' &&
      !address.includes('?') &&
      !drawn?.drawing.controls.some(({ kind }) => kind === 'secret')
    const formaction =
      isGet || method === 'POST' ? address : `${address}${address.includes('?') ? '&' : '?'}_method=${method}`
    const formsCommand = (form?.command ?? context.running).name
    const token = hasOwnToken(command, form)
      ? forms.tokens?.make(formsCommand, form?.address ?? address)
      : undefined
    const attributes = {
      type: 'submit',
      ...(!isGet && { name: BUTTON_FIELD, value: writeButton(token, formsCommand) }),
      formaction,
      formmethod: isGet ? 'get' : 'post',
      formenctype: command.input?.holdsFiles && 'multipart/form-data',
      formnovalidate: true,
      ...(form && usesHtmx(form) && forHtmx(form, command, isGet ? 'hx-get' : 'hx-post', formaction)),
      ...hash,
      label: undefined,
    }
    form?.targets.push(formaction)
    if (form) form.hasButtonFor = true
    return (drawn && form !== current ? copyOfSave(drawn.items, hash.form) : '') + tag('button', attributes)
  })
  current?.wrote({ html: button, controls: [], isButton: true })
  return new Handlebars.SafeString(`${button}${caption}</button>`)
}

/**
 * A form's `once` holds for each button whose command takes its fields. They share the form's token, so that Save draft and
 * Publish cannot both create a record. Over a record without `merge`, one may follow the other from the same page.
 */
function hasOwnToken(target: Command, form: OpenForm | undefined): boolean {
  if (!form?.command.options.once || !takesFields(target, form.command)) return target.options.once === true
  return form.initial?.isOfRecord === true && !form.command.form?.merge
}

function formOf(
  hash: Attributes,
  current: OpenForm | undefined,
  { written }: PageForms,
): OpenForm | undefined {
  if (isSet(hash.form)) return written?.find(({ attributes }) => attributes?.id === hash.form)
  return current?.attributes && current
}

const usesHtmx = ({ attributes = {} }: OpenForm) =>
  Object.keys(attributes).some((key) => /^(data-)?hx-(get|post|put|patch|delete)$/.test(key))

/** htmx sends a form to its own `hx-post` whichever button was pressed, so the button must make the request itself. */
export function forHtmx(
  { attributes = {}, sendsFiles }: OpenForm,
  target: Command,
  verb: string,
  address: string,
): Attributes {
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

const isSave = ({ tag, piece }: Item) =>
  !piece && submits(tag) && tag.state !== 'inert' && tag.attributes.name !== ROWS_FIELD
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
  if (!form.hasButtonFor && form.rowButtons === 0) return ''
  const { items } = form.content
  const first = items.find(
    ({ tag, piece }) => tag.state !== 'inert' && (piece ? piece.isButton : submits(tag)),
  )
  if (first && isSave(first)) return ''
  return form.attributes?.id
    ? forms.later((page) => copyOfSave(forms.drawn(form, page).items))
    : copyOfSave(items)
}

function copyOfSave(items: readonly Item[], form?: unknown): string {
  const save = items.find(isSave)?.tag.attributes
  const copied = Object.fromEntries(COPIED.map((name) => [name, save?.[name]]))
  // A style sheet's rule for buttons would overrule `hidden` on the button itself.
  return element('span', { hidden: true }, `${tag('button', { ...copied, form, tabindex: -1 })}</button>`)
}
