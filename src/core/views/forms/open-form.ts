import type { Command } from '../../commands/command.js'
import { joinName, splitName } from '../../input/field-names.js'
import type { Shape } from '../../input/shape.js'
import type { FormState, PageContext } from '../page-context.js'

/** The form whose fields are being written. */
export class OpenForm {
  /** The fields so far, for the summary's links. */
  readonly labels = new Map<string, string>()
  readonly shownErrors = new Set<string>()
  readonly state: FormState
  readonly wasRefused: boolean
  readonly #idPrefix: string
  readonly #ids = new Map<string, string>()

  hasFileInput = false

  constructor(
    readonly context: PageContext,
    readonly command: Command,
    state: FormState | undefined,
    idPrefix: string,
  ) {
    this.state = state ?? { values: askedValues(context, command), errors: {} }
    this.wasRefused = Object.keys(this.state.errors).length > 0
    this.#idPrefix = idPrefix
  }

  get sendsFiles(): boolean {
    return this.hasFileInput || Boolean(this.command.input?.holdsFiles)
  }

  /** A browser empties a file input, so a good file in a refused form must be chosen again. */
  hasLostFile(name: string): boolean {
    return this.wasRefused && !this.errorOf(name) && Boolean(this.context.submission?.hasFile(name))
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

  /** The form's own value. Until the form has been sent, the template's or else the schema's stands in for none. */
  valueOf(name: string, fromTemplate?: unknown): unknown {
    const at = (parent: unknown, key: string): unknown => {
      if (parent instanceof Map) return parent.get(key)
      const value = typeof parent === 'object' ? (parent as Record<string, unknown> | null)?.[key] : undefined
      return typeof value === 'function' ? undefined : value
    }
    const own = at(this.state.values, name) ?? splitName(name).reduce<unknown>(at, this.state.values)
    if (this.wasRefused) return own
    // A default would fill in a group that is meant to stay blank.
    const showsDefault = own === undefined && !this.isInOptionalGroup(name)
    return own ?? fromTemplate ?? (showsDefault ? this.shapeOf(name)?.defaultValue : undefined)
  }

  /** Whether it is part of an object that may be left out as a whole. */
  isInOptionalGroup(name: string): boolean {
    const groups = splitName(name)
      .map((_, length, keys) => this.shapeOf(joinName(keys.slice(0, length))))
      .slice(1)
    return groups.some((shape) => shape?.kind === 'object' && (shape.isOptional || shape.isNullable))
  }

  /**
   * Unticked boxes send nothing. In a query that means the default, and in a list it would lose the row.
   * There, this value goes in a hidden field before them.
   */
  untickedValueOf(name: string): string | undefined {
    const shape = this.shapeOf(name)
    const isQuery = this.command.methods.every((method) => method === 'GET')
    const hasDefault = shape?.defaultValue !== undefined
    if (shape?.kind === 'list') return isQuery && hasDefault ? '' : undefined
    if (shape?.kind !== 'boolean') return undefined
    const isItem =
      name.includes('[') || this.shapeOf(joinName(splitName(name).slice(0, -1)))?.definition.type === 'record'
    return isItem || (isQuery && (hasDefault || !shape.isOptional)) ? 'false' : undefined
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

/** A form without the `form` option, such as a filter, shows the input that the page was made from. */
function askedValues({ running, submission, input }: PageContext, command: Command): object {
  if (command !== running) return {}
  return submission?.typed() ?? (input as object | undefined) ?? {}
}
