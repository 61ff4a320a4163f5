import type { Command } from '../../commands/command.js'
import type { Exchange } from '../../dispatch/exchange.js'
import { joinName, splitName } from '../../input/field-names.js'
import type { Shape } from '../../input/shape.js'
import type { FormState, Scope } from '../scope.js'

/** The form whose fields are being written. */
export class OpenForm {
  /** The fields so far, for the summary's links. */
  readonly labels = new Map<string, string>()
  readonly shownErrors = new Set<string>()
  readonly exchange: Exchange
  readonly state: FormState
  readonly wasRefused: boolean
  readonly #idPrefix: string
  readonly #ids = new Map<string, string>()
  /** What a form without a `form` option, such as a filter, was bound to. */
  readonly #bound: unknown
  hasFileInput = false

  constructor(
    scope: Scope,
    readonly command: Command,
  ) {
    const { exchange, form } = scope
    // Another command's form on this page must not show this one's values and errors.
    const isOwn = command === exchange.running
    this.state = (isOwn && form) || { values: (isOwn && exchange.submission?.typed()) || {}, errors: {} }
    this.exchange = exchange
    this.wasRefused = Object.keys(this.state.errors).length > 0
    this.#bound = isOwn && !form ? exchange.input : undefined
    this.#idPrefix = isOwn && form ? 'field' : `form${++scope.formCount}`
  }

  get sendsFiles(): boolean {
    return this.hasFileInput || Boolean(this.command.input?.holdsFiles)
  }

  /** A browser empties a file input, so a good file in a refused form must be chosen again. */
  hasLostFile(name: string): boolean {
    return this.wasRefused && !this.errorOf(name) && Boolean(this.exchange.submission?.hasFile(name))
  }

  /** Notes an id that the template chose. */
  rename(name: string, id: string): string {
    this.#ids.set(name, id)
    return id
  }

  idOf(name: string): string {
    const safe = (key: string) => key.replace(/\W/gu, (character) => `_${character.codePointAt(0)}_`)
    return this.#ids.get(name) ?? [this.#idPrefix, ...splitName(name).map(safe)].join('-')
  }

  shapeOf(name: string): Shape | undefined {
    const root = this.command.input
    return root?.fields.get(name) ?? splitName(name).reduce((shape, key) => shape?.child(key), root)
  }

  valueOf(name: string): unknown {
    const at = (parent: unknown, key: string): unknown => {
      if (parent instanceof Map) return parent.get(key)
      const value = typeof parent === 'object' ? (parent as Record<string, unknown> | null)?.[key] : undefined
      return typeof value === 'function' ? undefined : value
    }
    const within = (values: unknown) => at(values, name) ?? splitName(name).reduce(at, values)
    // A box or a select must show the default that is in force.
    const showsDefault = ['boolean', 'choice'].includes(this.shapeOf(name)?.kind ?? '')
    return within(this.state.values) ?? (showsDefault ? within(this.#bound) : undefined)
  }

  /** Whether it is part of an object that may be left out as a whole. */
  isInOptionalGroup(name: string): boolean {
    const groups = splitName(name)
      .map((_, length, keys) => this.shapeOf(joinName(keys.slice(0, length))))
      .slice(1)
    return groups.some((shape) => shape?.kind === 'object' && (shape.isOptional || shape.isNullable))
  }

  /** An unticked box sends nothing. In a query that means the default, and in a list it would lose the row. */
  needsExplicitFalse(name: string): boolean {
    const parent = this.shapeOf(joinName(splitName(name).slice(0, -1)))
    return (
      this.shapeOf(name)?.kind === 'boolean' &&
      (this.command.methods.every((method) => method === 'GET') ||
        name.includes('[') ||
        parent?.definition.type === 'record')
    )
  }

  /** The field's own error, or that of an item where one control stands for a whole list. */
  errorOf(name: string): string | undefined {
    if (!this.wasRefused) return undefined
    return Object.entries(this.state.errors).find(([field]) => OpenForm.belongsTo(field, name))?.[1]
  }

  static belongsTo(errorField: string, name: string): boolean {
    return errorField === name || errorField.replace(/\[\d+\]$/, '') === name
  }
}
