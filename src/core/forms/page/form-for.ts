import { FrontError } from '../../base/front-error.js'
import { toList } from '../../base/values.js'
import { queryString } from '../../commands/url-for.js'
import { textOf } from '../../input/as-text.js'
import type { FormContext } from '../context.js'
import { MANIFEST_FIELD, TOKEN_FIELD } from '../hidden-fields.js'
import { digestOf, writeManifest } from '../manifest.js'
import { digestOfShown } from '../edit/merge.js'
import { hereAddress, methodOf, type OpenForm } from './open-form.js'
import type { PageForms } from './page-forms.js'
import { addressOf, namesFromRecord, SentNames, splitAction, type Subject } from './action.js'
import { defaultButton } from './buttons.js'
import { DrawnForm } from './drawn-form.js'
import type { HelperOptions } from './helper-options.js'
import { element, hidden, tag } from './markup.js'
import { controlsInside } from './scan.js'
import { noticeOf, summaryOf } from './summary.js'

/**
 * `{{#formFor}}` is the running command's form. `{{#formFor "DeleteBook" book}}` is another's, for the
 * record that the object is. Named arguments become attributes.
 */
export function formFor(this: unknown, ...args: unknown[]): string {
  const { fn, hash, data } = args.pop() as HelperOptions
  const [name, record] = args as [string?, Subject?]
  const { forms } = data._rendering
  const { context } = forms
  if (!fn) throw new FrontError('FC_TEMPLATE_FAILED', 'formFor is a block. Write {{#formFor}}…{{/formFor}}.')
  const command = name === undefined ? context.running : context.commands.get(name, 'formFor')

  const method = typeof hash.method === 'string' ? hash.method.toUpperCase() : methodOf(command)
  const isHere = name === undefined && !context.wasForwarded
  const outer = forms.current
  const form = forms.open(command, record, data.body !== undefined)
  form.attributes = hash
  form.isQuery = method === 'GET'
  form.address = textOf(
    hash.action ?? (isHere ? hereAddress(context) : addressOf(context, command, record, method)),
  )
  if (isHere && !hash.action) form.inPath = variablesInPath(context)
  const fields = fn(this)
  forms.current = outer
  ;(forms.written ??= []).push(form)

  form.html = fields
  const tags = controlsInside(form)
  const sent = new SentNames(tags)
  const fromRecord = namesFromRecord(command, record, (field) => sent.has(field))
  // In a hidden input, anyone could change what a link has signed.
  const signsThem = command.options.signed !== undefined && record && !hash.action
  const address = signsThem ? addressOf(context, command, record, method, fromRecord) : form.address
  const recordFields = command.options.signed
    ? []
    : fromRecord.map((field) => hidden(field, textOf(record?.[field])))
  form.html = recordFields.join('') + fields
  const { path, query } = splitAction(address, sent, form)
  const content = noticeOf(form, tags, data) + summaryOf(form, data) + defaultButton(form, forms) + form.html

  if (method === 'GET') {
    // A browser replaces the query of a GET form's action.
    const carried = Object.entries(query).flatMap(([key, values]) =>
      toList(values).map((value) => hidden(key, value)),
    )
    return element('form', { ...hash, method: 'get', action: path }, carried.join('') + content)
  }
  if (method !== 'POST') query._method = method
  const token = command.options.once
    ? hidden(TOKEN_FIELD, form.resent?.token ?? forms.tokens?.make(command.name, form.address))
    : ''
  const enctype = hash.enctype ?? (form.sendsFiles && 'multipart/form-data')
  return element(
    'form',
    { ...hash, method: 'post', action: path + queryString(query), enctype },
    refillGuard(form, forms) + token + content + manifestField(form, forms),
  )
}

/**
 * After Back, a browser may fetch the page anew and then put back what was typed. Under a new token that would be a
 * duplicate, and over a changed record it would erase the change. Chromium knows a form by the names of its first controls,
 * so this one's name changes when the form has been sent, or its record has changed. Being disabled, it is never sent itself.
 */
function refillGuard(form: OpenForm, forms: PageForms): string {
  const { command, address, first } = form
  const sendings =
    (command.options.once || form.hasOnceButton ? forms.tokens?.sendingsOf(command.name, address) : '') ?? ''
  const guard = (state: string) =>
    tag('input', { type: 'hidden', name: `_${digestOf(state)}`, disabled: true })
  if (!command.form?.merge || !first) return sendings && guard(sendings)
  return forms.later((page) =>
    guard(sendings + [...DrawnForm.of(form, page).fields.values()].map(digestOfShown).join()),
  )
}

function manifestField(form: OpenForm, forms: PageForms): string {
  const { input } = form.command
  // What a Fetch handler or another site gets is not ours to add to.
  if (!input || input.fields.has(MANIFEST_FIELD) || /^([a-z][a-z\d+.-]*:|\/\/)/i.test(form.address)) return ''
  const mayHaveSomething =
    form.first?.kept.size || form.givenLabels.size + form.rows.size > 0 || /hidden/i.test(form.html)
  if (!mayHaveSomething) return ''
  function write(page: string): string {
    const manifest = DrawnForm.of(form, page).manifest()
    return manifest ? hidden(MANIFEST_FIELD, writeManifest(manifest)) : ''
  }
  return form.first || form.attributes?.id ? forms.later(write) : write('')
}

/** Under `?command=` they are in the query instead. */
function variablesInPath({ request: { params, query } }: FormContext): string[] {
  return Object.keys(params).filter((name) => query[name] === undefined)
}
