import { RETURN_FIELD } from '../auth/sign-in.js'
import type { Exchange } from '../dispatch/exchange.js'
import { toList } from '../policies.js'
import { TOKEN_FIELD } from '../session/form-tokens.js'
import type { Binder } from './binder.js'
import { type Conversion, convert } from './convert.js'
import { splitName } from './field-names.js'
import { FieldNode } from './field-tree.js'
import { isRecord, withDates } from './json.js'
import type { Body } from './parse-body.js'
import { typedValues } from './typed-values.js'
import type { Fields } from './url-encoded.js'

const OWN_FIELDS = new Set([TOKEN_FIELD, RETURN_FIELD, '_method', 'format', 'lang'])

/** What a request offers for `input`: its path variables over its query over its body. */
export class Submission {
  readonly root = new FieldNode()

  constructor(
    private readonly exchange: Exchange,
    private readonly binder: Binder | undefined,
    private readonly body?: Body,
  ) {
    const { query, params } = exchange.request
    if (body?.fields) this.#add(body.fields)
    this.#add(query)
    for (const name in params) if (binder?.names.has(name)) this.root.add(name, params[name] ?? '', 1, true)
  }

  /** The value for zod to judge. */
  value(binder: Binder, conversion: Conversion): unknown {
    if (!this.body || this.body.fields) return binder.convert(this.root, conversion)
    const { json } = this.body
    if (!isRecord(json)) return withDates(json, binder.shape)
    const own = Object.fromEntries(Object.entries(json).filter(([name]) => !this.#isOurs(name)))
    const value = withDates(own, binder.shape) as Record<string, unknown>
    for (const [name, node] of this.root.children ?? []) {
      const shape = binder.shape.child(name)
      if (shape) value[name] = convert(node, shape, name, conversion)
    }
    return value
  }

  typed(): object {
    const json = this.body?.json
    const root = new FieldNode()
    root.children = new Map(this.root.children)
    if (isRecord(json))
      for (const name in json) if (typeof json[name] === 'string') root.add(name, json[name], 1, true)
    return typedValues(root, this.binder?.shape) as object
  }

  hasFile(name: string): boolean {
    return toList(this.body?.fields?.[name]).some((value) => value instanceof File)
  }

  #add(fields: Fields<string | File>): void {
    const { depth } = this.exchange.running.limits
    for (const name in fields) {
      const value = fields[name]
      if (value !== undefined && !this.#isOurs(name))
        this.root.add(name, value, depth, this.binder?.names.has(name) ?? false, fields)
    }
  }

  /** The controller's own fields are no part of the input, unless the schema asks for them. */
  #isOurs(name: string): boolean {
    const { settings, running, request } = this.exchange
    if (running.variables.length > 0 && running.variables.includes(splitName(name)[0] ?? '')) {
      // A predicate has judged the variables as `params` holds them, so nothing else may supply one.
      if (request.params[name] !== undefined || running.access.some((rule) => typeof rule === 'function'))
        return true
    }
    if (this.binder?.names.has(name)) return false
    return (
      OWN_FIELDS.has(name) ||
      name === settings.commandParameter ||
      Object.hasOwn(running.options.when?.params ?? {}, name)
    )
  }
}
