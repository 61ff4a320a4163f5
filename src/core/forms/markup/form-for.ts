import type { Query } from '../../api/context.js'
import { FrontError } from '../../base/front-error.js'
import { toList } from '../../base/values.js'
import type { Command } from '../../commands/command.js'
import { queryString } from '../../commands/url-for.js'
import { TOKEN_FIELD } from '../hidden-fields.js'
import { parseUrlEncoded } from '../../http/url-encoded.js'
import { textOf } from '../../input/as-text.js'
import { canonicalName, joinName, splitName } from '../../input/field-names.js'
import { PASSWORD_NAME } from '../typed-values.js'
import type { FormContext } from '../context.js'
import type { HelperOptions } from './helper-options.js'
import { textControl } from './controls.js'
import { element, hidden, tag } from './markup.js'
import { hereAddress, methodOf, type OpenForm } from '../open-form.js'
import { noticeOf, summaryOf } from './summary.js'

/**
 * `{{#formFor}}` is the running command's form. `{{#formFor "DeleteBook" book}}` is another's, for the
 * record that the object is. Named arguments become attributes.
 */
export function formFor(this: unknown, ...args: unknown[]): string {
  const { fn, hash, data } = args.pop() as HelperOptions
  const [name, record] = args as [string?, Record<string, unknown>?]
  const { forms } = data._scope
  const { context } = forms
  if (!fn) throw new FrontError('FC_TEMPLATE_FAILED', 'formFor is a block. Write {{#formFor}}…{{/formFor}}.')
  const command = name === undefined ? context.running : context.commands.get(name, 'formFor')

  const method = typeof hash.method === 'string' ? hash.method.toUpperCase() : methodOf(command)
  const isHere = name === undefined && !context.wasForwarded
  const outer = forms.current
  const form = forms.open(command, record, data.body !== undefined)
  form.isQuery = method === 'GET'
  if (isHere && !hash.action) form.inPath = variablesInPath(context)
  const fields = fn(this)
  forms.current = outer

  const address =
    hash.action ?? (isHere ? hereAddress(context) : addressOf(context, command, record, method, fields))
  const { path, query } = splitAction(address as string, fields, form)
  const content =
    noticeOf(form, data) +
    summaryOf(form, data) +
    (record && !command.options.signed ? recordFields(command, record, fields) : '') +
    fields

  if (method === 'GET') {
    // A browser replaces the query of a GET form's action.
    const carried = Object.entries(query).flatMap(([key, values]) =>
      toList(values).map((value) => hidden(key, value)),
    )
    return element('form', { ...hash, method: 'get', action: path }, carried.join('') + content)
  }
  if (method !== 'POST') query._method = method
  const token = command.options.once ? hidden(TOKEN_FIELD, forms.newToken?.()) : ''
  const enctype = hash.enctype ?? (form.sendsFiles && 'multipart/form-data')
  return element(
    'form',
    { ...hash, method: 'post', action: path + queryString(query), enctype },
    token + content,
  )
}

/** The query outranks the body, so a prefilled value left in it would undo what the user types. */
function splitAction(address: string, fields: string, form: OpenForm): { path: string; query: Query } {
  const [path = '', search] = String(address).split(/\?(.*)/s)
  if (!search) return { path, query: {} }
  // Each value of a signed link is part of its signature.
  if (form.command.options.signed) return { path, query: parseUrlEncoded(search, Infinity) }
  function isKept([key, value]: [string, unknown]): boolean {
    if (key === '_method' || key === TOKEN_FIELD) return false
    // A disabled control is not sent, so a value that it shows from the query has no other way back.
    const isShownDisabled = !form.isQuery && textOf(form.disabledValues.get(key)) === textOf(value)
    return (form.disabledValues.has(key) && isShownDisabled) || !isControlled(key, fields, form)
  }
  return { path, query: Object.fromEntries(Object.entries(parseUrlEncoded(search, Infinity)).filter(isKept)) }
}

/** Whether controls send this field in any spelling: `user[name]` as `user.name`, or `tags[0]` as one of `tags`. */
function isControlled(key: string, fields: string, { labels }: OpenForm): boolean {
  const keys = splitName(canonicalName(key))
  const enclosing = keys.map((_, index) => joinName(keys.slice(0, index + 1)))
  const hasItems = [...labels.keys()].some((name) => name.startsWith(`${joinName(keys)}[`))
  return hasItems || [key, `${key}[]`, ...enclosing].some((name) => hasControl(fields, name))
}

/** A control that was written by hand may have its name in either kind of quotes, or in none. */
function hasControl(fields: string, name: string): boolean {
  const spellings = [tag('', { name }).slice(2, -1), `name='${name}'`, `name=${name} `, `name=${name}>`]
  return spellings.some((spelling) =>
    fields
      .split(spelling)
      .slice(0, -1)
      .some((before) => /\s$/.test(before)),
  )
}

/** What the command requires, and neither its path nor a control gives, such as the id under `/close`. */
function namesFromRecord(
  { input, variables }: Command,
  record: Record<string, unknown>,
  fields: string,
): string[] {
  const needed = [...(input?.fields ?? [])].filter(
    ([name, { isOptional }]) =>
      !isOptional && !variables.includes(name) && !PASSWORD_NAME.test(name) && !hasControl(fields, name),
  )
  const isText = (value: unknown) => ['string', 'number', 'bigint'].includes(typeof value)
  return needed.map(([name]) => name).filter((name) => isText(record[name]))
}

function recordFields(command: Command, record: Record<string, unknown>, fields: string): string {
  return namesFromRecord(command, record, fields)
    .map((name) => textControl({ type: 'hidden', name }, record[name]))
    .join('')
}

/** Under `?command=` they are in the query instead. */
function variablesInPath({ request: { params, query } }: FormContext): string[] {
  return Object.keys(params).filter((name) => query[name] === undefined)
}

function addressOf(
  context: FormContext,
  command: Command,
  record: Record<string, unknown> | undefined,
  method: string,
  fields: string,
): string {
  const { signed } = command.options
  // A new signature would lengthen the link's life, and lose the fields of its query.
  if (signed && command === context.running && !record) return hereAddress(context)
  const source = record ?? (command === context.running ? (context.input as typeof record) : undefined)
  const variables = command.routes
    .filter(({ methods }) => methods.includes(method))
    .flatMap((route) => route.variables)
    // In a hidden input, anyone could change them.
    .concat(signed && record ? namesFromRecord(command, record, fields) : [])
  return context.urlFor(
    command.name,
    Object.fromEntries(variables.map((name) => [name, source?.[name]])),
    method,
  )
}
