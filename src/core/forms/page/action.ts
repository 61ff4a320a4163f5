/** Where a form, or one of its buttons, is sent. */
import type { Query } from '../../api/context.js'
import type { Command } from '../../commands/command.js'
import { parseUrlEncoded } from '../../http/url-encoded.js'
import { textOf } from '../../input/as-text.js'
import { canonicalName, joinName, splitName } from '../../input/field-names.js'
import type { FormContext } from '../context.js'
import { MANIFEST_FIELD, ROWS_FIELD, TOKEN_FIELD } from '../hidden-fields.js'
import { hereAddress, type OpenForm } from './open-form.js'
import { PASSWORD_NAME } from '../sent/typed-values.js'
import type { Tag } from './scan.js'

export type Subject = Record<string, unknown> | undefined

/** The fields that a form's controls send. */
export class SentNames {
  readonly #names = new Set<string>()
  readonly #lists = new Set<string>()
  #unread: readonly Tag[]

  constructor(tags: readonly Tag[]) {
    this.#unread = tags
  }

  /** Most forms are never asked. */
  #read(): void {
    for (const { attributes } of this.#unread) {
      const name = canonicalName(attributes.get('name') ?? '')
      this.#names.add(name)
      for (let at = name.indexOf('['); at > 0; at = name.indexOf('[', at + 1)) {
        this.#lists.add(name.slice(0, at))
      }
    }
    this.#unread = []
  }

  /** In any spelling: `user[name]` as `user.name`, or `tags[0]` as one of `tags`. */
  has(given: string): boolean {
    this.#read()
    const name = canonicalName(given)
    const keys = splitName(name).slice(0, MAX_DEPTH)
    return (
      this.#names.has(name) ||
      this.#lists.has(name) ||
      keys.some((_, index) => this.#names.has(joinName(keys.slice(0, index + 1))))
    )
  }
}

/** No control lies deeper, and a name in the query may be of any depth. */
const MAX_DEPTH = 20
const NOT_CARRIED = new Set(['_method', TOKEN_FIELD, MANIFEST_FIELD, ROWS_FIELD])

/** The query outranks the body, so a prefilled value left in it would undo what the user types. */
export function splitAction(
  address: string,
  sent: SentNames,
  form: OpenForm,
): { path: string; query: Query } {
  const [path = '', search] = address.split(/\?(.*)/s)
  if (!search) return { path, query: {} }
  const query = parseUrlEncoded(search, Infinity)
  // Each value of a signed link is part of its signature.
  if (form.command.options.signed) return { path, query }
  function isKept([key, value]: [string, unknown]): boolean {
    if (NOT_CARRIED.has(key) && !form.command.input?.fields.has(key)) return false
    // A disabled control is not sent, so a value that it shows from the query has no other way back.
    const isShownDisabled = !form.isQuery && textOf(form.disabledValues.get(key)) === textOf(value)
    return (form.disabledValues.has(key) && isShownDisabled) || !sent.has(key)
  }
  return { path, query: Object.fromEntries(Object.entries(query).filter(isKept)) }
}

/** What the command requires, and neither its path nor a control gives, such as the id under `/close`. */
export function namesFromRecord(
  { input, variables }: Command,
  record: Subject,
  isSent: (name: string) => boolean,
): string[] {
  const isText = (value: unknown) => ['string', 'number', 'bigint'].includes(typeof value)
  const offered = [...(input?.fields ?? [])].filter(
    ([name, { isOptional }]) => !isOptional && isText(record?.[name]),
  )
  return offered
    .map(([name]) => name)
    .filter((name) => !variables.includes(name) && !PASSWORD_NAME.test(name) && !isSent(name))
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
  const input = Object.fromEntries([...variables, ...inQuery].map((name) => [name, source?.[name]]))
  return context.urlFor(command.name, input, method)
}
