import type { Settings } from '../../api/config.js'
import type { FrontRequest } from '../../api/context.js'
import { isRecord } from '../../base/values.js'
import type { Body } from '../../body/request-body.js'
import type { Command } from '../../commands/command.js'
import { SIGNATURE_FIELD } from '../../commands/signed-links.js'
import { FormField } from '../form-field.js'
import { OWN_FIELDS, ROW_MARK } from '../hidden-fields.js'
import { NEW_ROW } from '../manifest.js'
import { nodeAt } from './sent-rows.js'
import type { Fields } from '../../http/url-encoded.js'
import { type Conversion, convert, convertFields } from '../../input/convert.js'
import { splitName } from '../../input/field-names.js'
import { FieldNode } from '../../input/field-tree.js'
import { fromJson } from '../../input/from-json.js'
import type { Shape } from '../../input/shape.js'
import { typedValues } from './typed-values.js'

export interface SubmissionContext {
  readonly request: Pick<FrontRequest, 'query' | 'params'>
  readonly running: Command
  readonly settings: Pick<Settings, 'commandParameter' | 'dates'>
}

/** What a request offers for the running command's `input`: its path variables over its query over its body. */
export class Submission {
  readonly root = new FieldNode()
  /** The schema's fields. */
  readonly fields: FormField
  /** The origin that each row has brought along in its `_row`. */
  readonly marks = new Map<FieldNode, number>()
  readonly #command: Command

  constructor(
    readonly context: SubmissionContext,
    readonly body?: Body,
  ) {
    const { query, params } = context.request
    this.#command = context.running
    this.fields = FormField.of(context.running.input)
    if (body?.fields) this.#add(body.fields)
    if (this.#command.options.signed) this.#seal(Object.keys({ ...query, ...params }))
    this.#add(query)
    for (const name in params) if (this.#isNamed(name)) this.root.put(name, params[name] ?? '')
  }

  /** The value for zod to validate. */
  value(shape: Shape, conversion: Conversion): unknown {
    if (!this.body || this.body.fields) return convertFields(this.root, shape, conversion)
    const { json } = this.body
    conversion.isAllJson = ![...(this.root.children?.keys() ?? [])].some(
      (name) => shape.child(name)?.holdsPreprocess,
    )
    if (!isRecord(json)) return fromJson(json, shape, conversion)
    const own = Object.fromEntries(Object.entries(json).filter(([name]) => !this.#isOurs(name)))
    const value = fromJson(own, shape, conversion) as Record<string, unknown>
    for (const [name, node] of this.root.children ?? []) {
      const field = shape.child(name)
      if (field) value[name] = convert(node, field, name, conversion)
    }
    return value
  }

  has(name: string): boolean {
    return this.root.children?.has(name) ?? false
  }

  /** The value of one field, for zod to validate. */
  field(name: string, shape: Shape, conversion: Conversion): unknown {
    const json = this.body?.json
    if (!this.has(name) && isRecord(json) && !this.#isOurs(name)) {
      return fromJson(json[name], shape, conversion)
    }
    return convert(this.root.children?.get(name), shape, name, conversion)
  }

  typed(): object {
    const json = this.body?.json
    const root = new FieldNode()
    root.children = new Map(this.root.children)
    for (const [name, value] of isRecord(json) ? Object.entries(json) : []) {
      if (typeof value === 'string') root.put(name, value)
    }
    return typedValues(root, this.fields) as object
  }

  /** Whether it has any field that a form would send. */
  get hasFields(): boolean {
    const { input, variables } = this.#command
    return [...(this.root.children?.keys() ?? [])].some(
      (name) => input?.child(name) && !variables.includes(name),
    )
  }

  /** The body may not add an item or a key to a field that the link has signed. */
  #seal(names: readonly string[]): void {
    for (const name of names) {
      this.root.children?.delete(this.#isNamed(name) ? name : (splitName(name)[0] ?? ''))
    }
  }

  #add(fields: Fields<string | File>): void {
    const { depth } = this.#command.limits
    for (const name in fields) {
      const value = fields[name]
      if (value === undefined || this.#isOurs(name)) continue
      const row = name.endsWith(ROW_MARK) ? this.fields.at(name).markedRow : undefined
      if (row && row.keys.length < depth) {
        // A script that copies a row may have emptied it.
        const isNumber = typeof value === 'string' && /^\d+$/.test(value)
        this.marks.set(nodeAt(this.root, row), isNumber ? Number(value) : NEW_ROW)
        continue
      }
      // A field that the schema names is one key, whatever dots or brackets it holds.
      if (this.#isNamed(name)) this.root.put(name, value, fields)
      else this.root.nest(name, value, depth, fields)
    }
  }

  #isNamed(name: string): boolean {
    return this.#command.input?.fields.has(name) ?? false
  }

  /** The controller's own fields are no part of the input, unless the schema asks for them. */
  #isOurs(name: string): boolean {
    const { settings, request } = this.context
    const { variables, access, options } = this.#command
    const variable = variables.length > 0 && variables.find((one) => one === splitName(name)[0])
    if (variable) {
      // A predicate has seen the variables as `params` holds them, so nothing else may supply one.
      if (request.params[variable] !== undefined || access.some((rule) => typeof rule === 'function')) {
        return true
      }
    }
    if (this.#isNamed(name)) return false
    return (
      OWN_FIELDS.has(name) ||
      (name === SIGNATURE_FIELD && options.signed !== undefined) ||
      name === settings.commandParameter ||
      Object.hasOwn(options.when?.params ?? {}, name)
    )
  }
}
