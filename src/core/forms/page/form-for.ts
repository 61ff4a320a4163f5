import { FrontError } from '../../base/front-error.js'
import { toList } from '../../base/values.js'
import { queryString } from '../../commands/url-for.js'
import { textOf } from '../../input/as-text.js'
import type { FormContext } from '../context.js'
import { kindOf } from '../controls.js'
import type { Control } from '../drawing.js'
import { MANIFEST_FIELD, TOKEN_FIELD } from '../hidden-fields.js'
import { digestOf, type Manifest, writeManifest } from '../manifest.js'
import { addressOf, namesFromRecord, SentNames, splitAction, type Subject } from './action.js'
import { defaultButton } from './buttons.js'
import { keptFilesOf } from './companions.js'
import { Content } from './content.js'
import { DrawnForm } from './drawn-form.js'
import type { HelperOptions } from './helper-options.js'
import { type Attributes, element, hidden, tag } from './markup.js'
import { hereAddress, methodOf, type OpenForm } from './open-form.js'
import type { PageForms } from './page-forms.js'
import { noticeOf, summaryOf } from './summary.js'
import { withWitnesses } from './witnesses.js'

/**
 * `{{#formFor}}` is the running command's form. `{{#formFor "DeleteBook" book}}` is another's, for the
 * record that the object is. Named arguments become attributes.
 */
export function formFor(this: unknown, ...args: unknown[]): string {
  const { fn, hash: given, data } = args.pop() as HelperOptions
  const { scripted, ...hash } = given
  const [name, record] = args as [string?, Subject?]
  const { forms } = data._rendering
  const { context } = forms
  if (!fn) throw new FrontError('FC_TEMPLATE_FAILED', 'formFor is a block. Write {{#formFor}}…{{/formFor}}.')
  const command = name === undefined ? context.running : context.commands.get(name, 'formFor')

  const method = typeof hash.method === 'string' ? hash.method.toUpperCase() : methodOf(command)
  const isHere = name === undefined && !context.wasForwarded
  const address = textOf(
    hash.action ?? (isHere ? hereAddress(context) : addressOf(context, command, record, method)),
  )
  const outer = forms.current
  const form = forms.open(command, record, data.body !== undefined, address)
  form.attributes = hash
  form.isQuery = method === 'GET'
  form.address = address
  if (scripted) form.scripted = scriptedControls(form, scripted)
  if (isHere && !hash.action) form.inPath = variablesInPath(context)
  form.content = new Content(String(fn(this)), form.pieces)
  forms.current = outer
  ;(forms.written ??= []).push(form)

  const sent = new SentNames(form.fields, () => form.content.items)
  const fromRecord = namesFromRecord(command, record, (field) => sent.has(field))
  // In a hidden input, anyone could change what a link has signed.
  const signsThem = command.options.signed !== undefined && record && !hash.action
  const { path, query } = splitAction(
    signsThem ? addressOf(context, command, record, method, fromRecord) : address,
    sent,
    form,
  )
  const recordFields = command.options.signed
    ? []
    : fromRecord.map((field) => hidden(field, textOf(record?.[field])))
  if (recordFields.length > 0) {
    form.content = new Content(recordFields.join('') + form.content.html, form.pieces)
  }
  const html = (form.html = withWitnesses(form))
  const content =
    noticeOf(form, data) + summaryOf(form, data) + defaultButton(form, forms) + html + unclaimedFiles(form)

  if (method === 'GET') {
    // A browser replaces the query of a GET form's action.
    const carried = Object.entries(query).flatMap(([key, values]) =>
      toList(values).map((value) => hidden(key, value)),
    )
    return element('form', { ...hash, method: 'get', action: path }, carried.join('') + content)
  }
  if (method !== 'POST') query._method = method
  const action = path + queryString(query)
  form.targets.push(action)
  const token = command.options.once
    ? hidden(TOKEN_FIELD, form.resent?.token ?? forms.tokens?.make(command.name, address))
    : ''
  const attributes = {
    ...hash,
    method: 'post',
    action,
    enctype: hash.enctype ?? (form.sendsFiles && 'multipart/form-data'),
  }
  return withManifest(form, forms, attributes, token + content)
}

/** Whether a script's control shows the initial value, nobody here knows. So a text counts as it is sent. */
function scriptedControls(form: OpenForm, names: unknown): Control[] {
  return textOf(names)
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((name) => {
      const field = form.fields.at(name)
      const isText = !field.shape?.isYesOrNo && field.shape?.kind !== 'list'
      const control = { field, kind: kindOf(field, 'checkbox', false), state: 'active', value: [] } as const
      return { ...control, source: isText ? 'standIn' : 'helper' }
    })
}

/** The kept files of controls that were written by hand. */
function unclaimedFiles(form: OpenForm): string {
  return [...(form.resent?.keptFiles?.keys() ?? [])]
    .map((name) => keptFilesOf(form, form.fields.at(name)))
    .join('')
}

function withManifest(form: OpenForm, forms: PageForms, attributes: Attributes, content: string): string {
  const { command, initial, address } = form
  // What a Fetch handler or another site gets is not ours to add to.
  const isOurs = !command.input?.fields.has(MANIFEST_FIELD) && !/^([a-z][a-z\d+.-]*:|\/\/)/i.test(address)
  const hasManifest = isOurs && (command.input !== undefined || form.hasButtonFor) && !forms.isRehearsal
  function ends(drawn: DrawnForm): [string, string] {
    const manifest = hasManifest ? drawn.manifest() : undefined
    const field = manifest ? hidden(MANIFEST_FIELD, writeManifest(manifest)) : ''
    return [openingOf(form, forms, attributes, manifest), `${field}</form>`]
  }
  const needsPage = attributes.id !== undefined || (initial?.kept.size && command.form?.merge === undefined)
  if (!needsPage) return ends(new DrawnForm(form, '')).join(content)
  let both: [string, string] | undefined
  const end = (index: 0 | 1) => forms.later((page) => (both ??= ends(forms.drawn(form, page)))[index])
  return end(0) + content + end(1)
}

/**
 * After Back or a reload, a browser may fetch the page anew and then put back what was typed. Under a new token that would be
 * a duplicate, and over a changed record it would erase the change. Firefox knows a form by its name, and Chromium by the
 * names of its first controls. So both change when the form has been sent, or its record has changed.
 */
function openingOf(
  form: OpenForm,
  forms: PageForms,
  attributes: Attributes,
  manifest: Manifest | undefined,
): string {
  const { command, address } = form
  let state =
    (command.options.once || form.hasOnceButton ? forms.tokens?.sendingsOf(command.name, address) : '') ?? ''
  for (const digests of [manifest?.edit?.shown, manifest?.edit?.known]) {
    for (const digest of digests?.values() ?? []) state += digest
  }
  if (state === '') return tag('form', attributes)
  const name = `_${digestOf(state)}`
  // A form that has a name of its own can only ask not to be filled in.
  const guard = attributes.name ? { autocomplete: attributes.autocomplete ?? 'off' } : { name }
  return tag('form', { ...attributes, ...guard }) + tag('input', { type: 'hidden', name, disabled: true })
}

/** Under `?command=` they are in the query instead. */
function variablesInPath({ request: { params, query } }: FormContext): string[] {
  return Object.keys(params).filter((name) => query[name] === undefined)
}
