/** Where a form, or one of its buttons, is sent. */
import type { Query } from '../../api/context.js'
import type { Command } from '../../commands/command.js'
import { parseUrlEncoded } from '../../http/url-encoded.js'
import { textOf } from '../../input/as-text.js'
import type { FormContext } from '../context.js'
import { FormField } from '../form-field.js'
import { MANIFEST_FIELD, ROWS_FIELD, TOKEN_FIELD } from '../hidden-fields.js'
import type { Item } from './content.js'
import { hereAddress, type OpenForm } from './open-form.js'

export type Subject = Record<string, unknown> | undefined

/** The fields that a form's controls send. */
export class SentNames {
  #names: Set<string> | undefined
  readonly #lists = new Set<string>()

  /** Most forms are never asked, so `items` is a function. */
  constructor(
    private readonly root: FormField,
    private readonly items: () => readonly Item[],
  ) {}

  /** In any spelling: `user[name]` as `user.name`, or `tags[0]` as one of `tags`. */
  has(given: string): boolean {
    const names = (this.#names ??= this.#read())
    let field = this.root.at(given)
    if (this.#lists.has(field.name)) return true
    while (field.parent && !names.has(field.name)) field = field.parent
    return field.parent !== undefined
  }

  #read(): Set<string> {
    const fields = this.items().flatMap(({ tag, piece }) => {
      const { name } = tag.attributes
      if (piece) return piece.controls.map(({ field }) => field)
      return name && tag.state !== 'inert' ? this.root.at(name) : []
    })
    for (const { name } of fields) {
      for (let at = name.indexOf('['); at > 0; at = name.indexOf('[', at + 1)) {
        this.#lists.add(name.slice(0, at))
      }
    }
    return new Set(fields.map(({ name }) => name))
  }
}

const NOT_CARRIED = new Set(['_method', TOKEN_FIELD, MANIFEST_FIELD, ROWS_FIELD])

/** The query outranks the body, so a prefilled value left in it would undo what the user types. */
export function splitAction(
  address: string,
  sent: Pick<SentNames, 'has'>,
  form: OpenForm,
): { path: string; query: Query } {
  const [path = '', search] = address.split(/\?(.*)/s)
  if (!search) return { path, query: {} }
  const query = parseUrlEncoded(search, Infinity)
  // Each value of a signed link is part of its signature.
  if (form.command.options.signed) return { path, query }
  const disabled = form.pieces.flatMap(({ controls }) => controls.filter(({ state }) => state === 'disabled'))
  function isKept([key, value]: [string, unknown]): boolean {
    if (NOT_CARRIED.has(key) && !form.command.input?.fields.has(key)) return false
    // A disabled control is not sent, so a value that it shows from the query has no other way back.
    const shown = disabled.find(({ field }) => field.name === key)
    return (shown && !form.isQuery && textOf(shown.value) === textOf(value)) || !sent.has(key)
  }
  return { path, query: Object.fromEntries(Object.entries(query).filter(isKept)) }
}

/** What the command requires, and neither its path nor a control gives, such as the id under `/close`. */
export function namesFromRecord(
  { input, variables }: Command,
  record: Subject,
  isSent: (name: string) => boolean,
): string[] {
  if (!record) return []
  const isText = (value: unknown) => ['string', 'number', 'bigint'].includes(typeof value)
  const offered = [...(input?.fields ?? [])].filter(
    ([name, { isOptional }]) => !isOptional && isText(record[name]),
  )
  return offered
    .map(([name]) => name)
    .filter((name) => !variables.includes(name) && !FormField.of(input).child(name).isSecret && !isSent(name))
}

/** `inQuery` names the fields of the record that the address must hold, beside the path's variables. */
export function addressOf(
  context: FormContext,
  command: Command,
  record: Subject,
  method: string,
  inQuery: readonly string[] = [],
): string {
  const isRunning = command === context.running
  // A new signature would lengthen the link's life, and lose the fields of its query.
  if (command.options.signed && isRunning && !record) return hereAddress(context)
  const source = record ?? (isRunning ? (context.input as Subject) : undefined)
  const variables = command.routes
    .filter(({ methods }) => methods.includes(method))
    .flatMap((route) => route.variables)
  const input = Object.fromEntries(
    [...command.scopeVariables, ...variables, ...inQuery].map((name) => [name, source?.[name]]),
  )
  return context.urlFor(command.name, input, method)
}

/**
 * Whether an address on a page leads to the same record as one that was used to reach this command. The rest of its query may
 * differ from one drawing to the next, as a signature does.
 */
export function leadsTo(
  drawn: string,
  used: string,
  { input }: Command,
  { request, settings }: FormContext,
): boolean {
  const page = `http://host${hereAddress({ request })}`
  const [first, second] = [URL.parse(drawn, page), URL.parse(used, page)]
  const agrees = ([name, value]: [string, string]) =>
    !(input?.fields.has(name) || name === settings.commandParameter) ||
    second?.searchParams.getAll(name).includes(value)
  return first?.pathname === second?.pathname && [...(first?.searchParams ?? [])].every(agrees)
}
