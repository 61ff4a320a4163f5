import type { Command } from '../../commands/command.js'
import { splitName } from '../../input/field-names.js'
import type { Shape } from '../../input/shape.js'
import type { FormState, Scope } from '../scope.js'

/** The form whose fields are being written. */
export class OpenForm {
  /** The fields so far, for the summary's links. */
  readonly labels = new Map<string, string>()
  readonly shownErrors = new Set<string>()
  readonly state: FormState
  readonly #idPrefix: string
  readonly #ids = new Map<string, string>()
  hasFileInput = false

  constructor(
    scope: Scope,
    readonly command: Command,
  ) {
    const { exchange, form } = scope
    // Another command's form on this page must not show this one's values and errors.
    const isOwn = command === exchange.running
    this.state = (isOwn && form) || { values: (isOwn && exchange.submission?.typed()) || {}, errors: {} }
    this.#idPrefix = isOwn && form ? 'field' : `form${++scope.formCount}`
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
    const root = this.command.input?.shape
    return root?.fields.get(name) ?? splitName(name).reduce((shape, key) => shape?.child(key), root)
  }

  valueOf(name: string): unknown {
    const at = (parent: unknown, key: string): unknown => {
      if (parent instanceof Map) return parent.get(key)
      const value = typeof parent === 'object' ? (parent as Record<string, unknown> | null)?.[key] : undefined
      return typeof value === 'function' ? undefined : value
    }
    return at(this.state.values, name) ?? splitName(name).reduce(at, this.state.values)
  }

  /** The field's own error, or that of an item where one control stands for a whole list. */
  errorOf(name: string): string | undefined {
    return Object.entries(this.state.errors).find(([field]) => OpenForm.belongsTo(field, name))?.[1]
  }

  static belongsTo(errorField: string, name: string): boolean {
    return errorField === name || errorField.replace(/\[\d+\]$/, '') === name
  }
}
