import type { Command } from '../commands/command.js'
import { valueAt } from '../input/as-text.js'
import { joinName, splitName } from '../input/field-names.js'
import { shownShape } from '../input/preprocess.js'
import type { Shape } from '../input/shape.js'
import type { FormState, FormContext } from './context.js'

/** The form whose fields are being written. */
export class OpenForm {
  /** The fields so far, for the summary's links. */
  readonly labels = new Map<string, string>()
  /** Those of `errorsFor`, whose controls may have any id, or be many. */
  readonly ownLabels = new Map<string, string>()
  /** What the disabled controls show. */
  readonly disabledValues = new Map<string, unknown>()
  readonly #shownErrors = new Set<string>()
  readonly state: FormState
  readonly wasRefused: boolean
  readonly #idPrefix: string
  readonly #ids = new Map<string, string>()

  hasFileInput = false
  /** The fields that the action's path gives, whatever is typed. */
  inPath: readonly string[] = []
  /** Whether it is sent with GET. */
  isQuery: boolean

  constructor(
    readonly context: FormContext,
    readonly command: Command,
    state: FormState | undefined,
    idPrefix: string,
  ) {
    this.state = state ?? { values: askedValues(context, command), errors: {} }
    this.wasRefused = Object.keys(this.state.errors).length > 0
    this.#idPrefix = idPrefix
    this.isQuery = methodOf(command) === 'GET'
  }

  get sendsFiles(): boolean {
    return this.hasFileInput || Boolean(this.command.input?.holdsFiles)
  }

  /** A browser empties a file input, so a good file in a refused form must be chosen again. */
  hasLostFile(name: string): boolean {
    if (this.state.restored) return this.state.restored.files.includes(name)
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
    const root = shownShape(this.command.input)
    const named = shownShape(root?.fields.get(name))
    return named ?? splitName(name).reduce((shape, key) => shownShape(shape?.child(key)), root)
  }

  /**
   * The form's own value. Until the form has been sent, the template's or else the schema's stands in for none.
   * A disabled control is never sent, and what a query leaves out has its default.
   */
  valueOf(name: string, fromTemplate?: unknown, isDisabled = false): unknown {
    const { values, restored } = this.state
    if ((this.wasRefused || restored) && !isDisabled && !this.isQuery) return valueAt(values, name)
    const held = valueAt(values, name)
    // Of its disabled controls, a draft holds only those in rows.
    const own = held === undefined ? valueAt(restored?.initial, name) : held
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
    const { isQuery } = this
    const hasDefault = shape?.defaultValue !== undefined
    if (shape?.kind === 'list') return name.includes('[') || (isQuery && hasDefault) ? '' : undefined
    if (!shape?.isYesOrNo || (shape.kind === 'choice' && !shape.choices.includes(false))) return undefined
    const isItem =
      name.includes('[') || this.shapeOf(joinName(splitName(name).slice(0, -1)))?.definition.type === 'record'
    return isItem || (isQuery && (hasDefault || !shape.isOptional))
      ? (shape.spelling?.no ?? 'false')
      : undefined
  }

  /** The field's own error, or that of an item where one control stands for a whole list. */
  errorOf(name: string): string | undefined {
    if (!this.wasRefused) return undefined
    return Object.entries(this.state.errors).find(([field]) => OpenForm.belongsTo(field, name))?.[1]
  }

  /** The error, once a field, so that `inputFor` and `errorsFor` may stand side by side. */
  takeError(name: string): string | undefined {
    const error = this.errorOf(name)
    if (error === undefined || this.#shownErrors.has(name)) return undefined
    this.#shownErrors.add(name)
    return error
  }

  static belongsTo(errorField: string, name: string): boolean {
    return errorField === name || errorField.replace(/\[\d+\]$/, '') === name
  }
}

/** A form without the `form` option, such as a filter, shows the input that the page was made from. */
function askedValues({ running, submission, input }: FormContext, command: Command): object {
  if (command !== running) return {}
  return submission?.typed() ?? (input as object | undefined) ?? {}
}

/** As the visitor reached it, so that `?command=` and `returnTo` carry over. */
export function hereAddress({ request }: FormContext): string {
  return request.url.replace(/^[/\\]+/, '/')
}

export function methodOf({ form, methods }: Command): string {
  if (form?.method) return form.method
  return methods.includes('POST') ? 'POST' : (methods.find((method) => method !== 'GET') ?? 'GET')
}
