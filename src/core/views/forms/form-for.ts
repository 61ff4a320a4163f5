import type { Query } from '../../api/context.js'
import { FrontError } from '../../base/front-error.js'
import { toList } from '../../base/values.js'
import type { Command } from '../../commands/command.js'
import { queryString } from '../../commands/url-for.js'
import { parseUrlEncoded } from '../../http/url-encoded.js'
import { TOKEN_FIELD } from '../../input/field-names.js'
import { PASSWORD_NAME } from '../../input/typed-values.js'
import { escapeHtml } from '../escape.js'
import type { PageContext } from '../page-context.js'
import type { HelperOptions } from '../scope.js'
import { textControl } from './controls.js'
import { element, hidden, tag } from './markup.js'
import { OpenForm } from './open-form.js'

/**
 * `{{#formFor}}` is the running command's form. `{{#formFor "DeleteBook" book}}` is another's, for the
 * record that the object is. Named arguments become attributes.
 */
export function formFor(this: unknown, ...args: unknown[]): string {
  const { fn, hash, data } = args.pop() as HelperOptions
  const [name, record] = args as [string?, Record<string, unknown>?]
  const scope = data._scope
  const { context } = scope
  if (!fn) throw new FrontError('FC_TEMPLATE_FAILED', 'formFor is a block. Write {{#formFor}}…{{/formFor}}.')
  const command = name === undefined ? context.running : context.commands.get(name, 'formFor')

  const outer = scope.openForm
  const form = scope.open(command)
  const fields = fn(this)
  scope.openForm = outer

  const method = typeof hash.method === 'string' ? hash.method.toUpperCase() : methodOf(command)
  const isHere = name === undefined && !context.wasForwarded
  const address = hash.action ?? (isHere ? hereAddress(context) : addressOf(context, command, record, method))
  const { path, query } = splitAction(address as string, fields)
  const content = summaryOf(form) + (record ? recordFields(command, record, fields) : '') + fields

  if (method === 'GET') {
    // A browser replaces the query of a GET form's action.
    const carried = Object.entries(query).flatMap(([key, values]) =>
      toList(values).map((value) => hidden(key, value)),
    )
    return element('form', { ...hash, method: 'get', action: path }, carried.join('') + content)
  }
  if (method !== 'POST') query._method = method
  const token = command.options.once ? hidden(TOKEN_FIELD, scope.newToken?.()) : ''
  const enctype = hash.enctype ?? (form.sendsFiles && 'multipart/form-data')
  return element(
    'form',
    { ...hash, method: 'post', action: path + queryString(query), enctype },
    token + content,
  )
}

/** The query outranks the body, so a prefilled value left in it would undo what the user types. */
function splitAction(address: string, fields: string): { path: string; query: Query } {
  const [path = '', search] = String(address).split(/\?(.*)/s)
  if (!search) return { path, query: {} }
  const isKept = ([key]: [string, unknown]) => key !== '_method' && !hasControl(fields, key)
  return { path, query: Object.fromEntries(Object.entries(parseUrlEncoded(search, Infinity)).filter(isKept)) }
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
function recordFields(
  { input, variables }: Command,
  record: Record<string, unknown>,
  fields: string,
): string {
  const needed = [...(input?.fields ?? [])].filter(
    ([name, { isOptional }]) =>
      !isOptional && !variables.includes(name) && !PASSWORD_NAME.test(name) && !hasControl(fields, name),
  )
  const isText = (value: unknown) => ['string', 'number', 'bigint'].includes(typeof value)
  return needed
    .map(([name]) => (isText(record[name]) ? textControl({ type: 'hidden', name }, record[name]) : ''))
    .join('')
}

function methodOf({ methods }: Command): string {
  return methods.includes('POST') ? 'POST' : (methods.find((method) => method !== 'GET') ?? 'GET')
}

/** As the visitor reached it, so that `?command=` and `returnTo` carry over. */
function hereAddress({ request }: PageContext): string {
  return request.url.replace(/^[/\\]+/, '/')
}

function addressOf(
  context: PageContext,
  command: Command,
  record: Record<string, unknown> | undefined,
  method: string,
): string {
  const source = record ?? (command === context.running ? (context.input as typeof record) : undefined)
  const variables = command.routes
    .filter(({ methods }) => methods.includes(method))
    .flatMap((route) => route.variables)
  return context.urlFor(
    command.name,
    Object.fromEntries(variables.map((name) => [name, source?.[name]])),
    method,
  )
}

/** Lists every error, also those that have no field on the page, and takes the focus. */
function summaryOf(form: OpenForm): string {
  if (!form.wasRefused) return ''
  const items = Object.entries(form.state.errors).map(([field, message]) => {
    const shown = form.labels.has(field)
      ? field
      : [...form.labels.keys()].find((name) => OpenForm.belongsTo(field, name))
    if (shown === undefined) return element('li', {}, escapeHtml(field ? `${field}: ${message}` : message))
    const text = escapeHtml(`${form.labels.get(shown)}: ${message}`)
    return element('li', {}, element('a', { href: `#${form.idOf(shown)}` }, text))
  })
  const heading = element('h2', {}, escapeHtml(form.context.t('front.errorSummary')))
  const attributes = { class: 'error-summary', role: 'alert', tabindex: -1, autofocus: true }
  return element('div', attributes, heading + element('ul', {}, items.join('')))
}
