import type { Command } from '../../commands/command.js'
import { valueAt } from '../../input/as-text.js'
import { childName, joinName, splitName } from '../../input/field-names.js'
import { shownShape } from '../../input/preprocess.js'
import type { Shape } from '../../input/shape.js'
import type { Form, FormContext, FormState, Resent } from '../context.js'
import { keysOf, shapeAt } from '../controls.js'
import type { InitialValues } from '../edit/initial-values.js'

/** The list that an item's error belongs to, where one control stands for the whole list. */
export const listOf = (field: string) => field.replace(/\[\d+\]$/, '')

/** The form whose fields are being written. */
export class OpenForm {
  readonly state: FormState
  readonly first: InitialValues | undefined
  readonly resent: Resent | undefined
  readonly wasRefused: boolean
  /** Whether it is sent with GET. */
  isQuery: boolean
  /** Those of `formFor`. Undefined for fields that stand outside one. */
  attributes: Record<string, unknown> | undefined
  /** Where it is sent. */
  address = ''
  /** The fields that the action's path gives, whatever is typed. */
  inPath: readonly string[] = []
  /** The row that `rowsFor` is writing. Names are relative to it. */
  row: { name: string; label: string; list: string; count: number } | undefined

  // What the helpers have written so far.
  /** The fields, for the summary's links. */
  readonly labels = new Map<string, string>()
  /** Those of `errorsFor`, whose controls may have any id, or be many. */
  readonly ownLabels = new Map<string, string>()
  /** The labels that the template chose. */
  readonly givenLabels = new Map<string, string>()
  /** The `options` of each field that has a conflict, whose labels word the other value. */
  readonly options = new Map<string, unknown>()
  /** What the disabled controls show. */
  readonly disabledValues = new Map<string, unknown>()
  /** The lists of `rowsFor`, and the origin of each of their rows. */
  readonly lists = new Set<string>()
  readonly rows = new Map<string, number>()
  hasFileInput = false
  /** Whether it has a button of `buttonFor`, `addRow` or `removeRow`, and whether one carries a token. */
  hasOtherButtons = false
  hasOnceButton = false
  /** The HTML between the form's tags, once it is complete. */
  html = ''

  readonly #errors = new Map<string, string>()
  readonly #shownErrors = new Set<string>()
  readonly #lostFiles: ReadonlySet<string>
  readonly #idPrefix: string
  readonly #ids = new Map<string, string>()

  constructor(
    readonly context: FormContext,
    readonly command: Command,
    form: Form | undefined,
    idPrefix: string,
  ) {
    this.state = form?.state ?? { values: askedValues(context, command), errors: {} }
    this.first = form?.first
    this.resent = form?.resent
    for (const [field, message] of Object.entries(this.state.errors)) {
      for (const name of [field, listOf(field)]) if (!this.#errors.has(name)) this.#errors.set(name, message)
    }
    this.wasRefused = this.#errors.size > 0
    this.#lostFiles = new Set(this.resent?.files)
    this.#idPrefix = idPrefix
    this.isQuery = methodOf(command) === 'GET'
  }

  get sendsFiles(): boolean {
    return this.hasFileInput || Boolean(this.command.input?.holdsFiles)
  }

  /** Whether it shows what a person has sent, in which an empty field was meant to be empty. */
  get showsTyped(): boolean {
    return this.wasRefused || this.resent !== undefined
  }

  /** The full name of a field that a helper names. */
  nameOf(given: string): string {
    if (!this.row) return joinName(splitName(given.replace(/\[\]$/, '')))
    return given === '' ? this.row.name : splitName(given).reduce(childName, this.row.name)
  }

  /** For the summary, where the fields of all rows stand together. */
  inRow(label: string): string {
    return this.row ? `${this.row.label}, ${label}` : label
  }

  /** A browser empties a file input, so a good file in a form that is shown again must be chosen again. */
  hasLostFile(name: string): boolean {
    return this.#lostFiles.has(name) && !this.errorOf(name)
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
    const { input } = this.command
    return shapeAt(keysOf(name, input), input)
  }

  /**
   * The form's own value. Until the form has been sent, the template's or else the schema's stands in for none.
   * A disabled control is never sent, and what a query leaves out has its default.
   */
  valueOf(name: string, fromTemplate?: unknown, isDisabled = false): unknown {
    const { values, restored } = this.state
    const held = valueAt(values, name)
    if (this.showsTyped && !isDisabled && !this.isQuery && !this.isInAddedRow(name)) return held
    // Of its disabled controls, a draft holds only those in rows.
    const own = held === undefined ? valueAt(restored?.initial, name) : held
    // A default would fill in a group that is meant to stay blank.
    const showsDefault = own === undefined && !this.isInOptionalGroup(name)
    return own ?? fromTemplate ?? (showsDefault ? this.shapeOf(name)?.defaultValue : undefined)
  }

  isInAddedRow(name: string): boolean {
    const focus = this.resent?.focus
    return focus !== undefined && 'row' in focus && name.startsWith(focus.row)
  }

  /** Whether it is part of an object that may be left out as a whole. */
  isInOptionalGroup(name: string): boolean {
    let group = shownShape(this.command.input)
    return keysOf(name, this.command.input)
      .slice(0, -1)
      .some((key) => {
        group = shownShape(group?.child(key))
        return group?.kind === 'object' && (group.isOptional || group.isNullable)
      })
  }

  /** A browser sends nothing for an unticked checkbox. Where nothing would mean something else, a hidden input has this text. */
  untickedValueOf(name: string): string | undefined {
    const shape = this.shapeOf(name)
    if (!shape) return undefined
    const isInList = name.includes('[')
    const wouldTakeDefault = this.isQuery && shape.defaultValue !== undefined
    if (shape.kind === 'list') return isInList || wouldTakeDefault ? '' : undefined

    const takesFalse = shape.isYesOrNo && (shape.kind !== 'choice' || shape.choices.includes(false))
    if (!takesFalse) return undefined
    const isEntry = this.shapeOf(joinName(splitName(name).slice(0, -1)))?.definition.type === 'record'
    const wouldBeMissing = this.isQuery && !shape.isOptional
    const silenceIsAmbiguous = isInList || isEntry || wouldTakeDefault || wouldBeMissing
    return silenceIsAmbiguous ? (shape.spelling?.no ?? 'false') : undefined
  }

  /** The field's own error, or that of an item where one control stands for a whole list. */
  errorOf(name: string): string | undefined {
    return this.#errors.get(name)
  }

  hasWrittenError(name: string): boolean {
    return this.#shownErrors.has(name)
  }

  /** Whether its error is still to be written. That is once a field, so that `inputFor` and `errorsFor` may stand side by side. */
  takeError(name: string): boolean {
    if (!this.#errors.has(name) || this.#shownErrors.has(name)) return false
    this.#shownErrors.add(name)
    return true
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
