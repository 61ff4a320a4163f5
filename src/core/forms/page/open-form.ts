import type { Command } from '../../commands/command.js'
import { partOf } from '../../input/as-text.js'
import { splitName } from '../../input/field-names.js'
import { ChoiceList } from '../choices/choice-list.js'
import type { Choices } from '../choices/choices.js'
import type { Form, FormContext, FormState, Resent } from '../context.js'
import type { Control } from '../drawing.js'
import type { InitialValues } from '../edit/initial-values.js'
import { FormField } from '../form-field.js'
import type { Manifest } from '../manifest.js'
import { Content, type Piece } from './content.js'

/** The list that an item's error belongs to, where one control stands for the whole list. */
export const listOf = (field: string) => field.replace(/\[\d+\]$/, '')

const NO_CONTENT = new Content('', [])
const idParts = new WeakMap<FormField, string>()

/** The form whose fields are being written. */
export class OpenForm {
  readonly fields: FormField
  readonly state: FormState
  readonly initial: InitialValues | undefined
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
  /** The controls that a script will draw. */
  scripted: readonly Control[] = []
  choices: Choices | undefined
  /** The row that `rowsFor` is writing. Names are relative to it. */
  row: { field: FormField; label: string; count: number } | undefined

  // What the helpers have written so far.
  readonly pieces: Piece[] = []
  /** For the summary: the label of each field, and whether a link can lead to its control. */
  readonly labels = new Map<string, { label: string; isLinked: boolean }>()
  /** The labels that the template chose, by pattern. */
  readonly givenLabels = new Map<string, string>()
  /** What each pattern offers, whose labels word the other value of a conflict. */
  readonly offers = new Map<string, ChoiceList>()
  /** The lists of `rowsFor`, and the origin of each of their rows. */
  readonly lists = new Map<string, FormField>()
  readonly rows = new Map<string, number>()
  /** Where it can be sent: its action, and those of its `buttonFor`s. */
  readonly targets: string[] = []
  /** The buttons of `addRow`, `removeRow` and `refreshForm`. */
  rowButtons = 0
  hasFileInput = false
  /** Whether it has a button of `buttonFor`, and whether one carries a token. */
  hasButtonFor = false
  hasOnceButton = false
  /** What stands between the form's tags, once it is complete. */
  content = NO_CONTENT
  /** The same with the hidden fields that `formFor` has put among its controls. */
  html = ''

  readonly #errors = new Map<string, string>()
  /** The errors and the kept files that have been written. */
  #taken: Set<string> | undefined
  #lostFiles: ReadonlySet<string> | undefined
  #ids: Map<string, string> | undefined
  #lists: Map<unknown, ChoiceList> | undefined

  constructor(
    readonly context: FormContext,
    readonly command: Command,
    form: Form,
    readonly idPrefix: string,
  ) {
    this.fields = FormField.of(command.input)
    this.state = form.state
    this.initial = form.initial
    this.resent = form.resent
    for (const [field, message] of Object.entries(this.state.errors)) {
      for (const name of [field, listOf(field)]) if (!this.#errors.has(name)) this.#errors.set(name, message)
    }
    this.wasRefused = this.#errors.size > 0
    this.isQuery = methodOf(command) === 'GET'
  }

  get sendsFiles(): boolean {
    return this.hasFileInput || Boolean(this.command.input?.holdsFiles)
  }

  /** Whether it shows what a person has sent, in which an empty field was meant to be empty. */
  get showsTyped(): boolean {
    return this.wasRefused || this.resent !== undefined
  }

  /** The field that a helper names. */
  fieldOf(given: string): FormField {
    if (!this.row) return this.fields.at(given)
    return given === '' ? this.row.field : this.row.field.at(given)
  }

  /** Notes what a helper returns, so that it need not be parsed. */
  wrote(piece: Piece): string {
    this.pieces.push(piece)
    return piece.html
  }

  /** For the summary, where the fields of all rows stand together. */
  inRow(label: string): string {
    return this.row ? `${this.row.label}, ${label}` : label
  }

  /** A browser empties a file input, so a good file in a form that is shown again must be chosen again. */
  hasLostFile(name: string): boolean {
    return (this.#lostFiles ??= new Set(this.resent?.files)).has(name) && !this.errorOf(name)
  }

  /** Notes an id that the template chose. */
  rename({ name }: FormField, id: string): string {
    ;(this.#ids ??= new Map()).set(name, id)
    return id
  }

  idOf(field: FormField): string {
    let part = idParts.get(field)
    if (part === undefined) {
      const safe = (key: string) => key.replace(/\W/gu, (character) => `_${character.codePointAt(0)}_`)
      idParts.set(field, (part = splitName(field.name).map(safe).join('-')))
    }
    return this.#ids?.get(field.name) ?? `${this.idPrefix}-${part}`
  }

  /** For the `options` of `inputFor`, which each row of a list may name again. */
  listOf(options: object | undefined, field: FormField): ChoiceList {
    const { language } = this.context
    if (!options) return ChoiceList.ofSchema(field, language)
    let list = (this.#lists ??= new Map<unknown, ChoiceList>()).get(options)
    if (list?.path !== field.path) this.#lists.set(options, (list = new ChoiceList(options, field, language)))
    return list
  }

  /**
   * The form's own value. Until the form has been sent, the template's or else the schema's stands in for none.
   * A disabled control is never sent, and what a query leaves out has its default.
   */
  valueOf(field: FormField, fromTemplate?: unknown, isDisabled = false): unknown {
    const { values, restored } = this.state
    const held = partOf(values, field.name) ?? field.valueIn(values)
    const isNew = held === undefined && this.#isNewControl(field)
    if (this.showsTyped && !isDisabled && !this.isQuery && !isNew && !this.isInAddedRow(field)) return held
    // Of its disabled controls, a draft holds only those in rows.
    const own = held === undefined ? field.valueIn(isNew ? this.initial?.values : restored?.initial) : held
    // A default would fill in a group that is meant to stay blank.
    const showsDefault = own === undefined && !field.isInOptionalGroup
    return own ?? fromTemplate ?? (showsDefault ? field.shape?.defaultValue : undefined)
  }

  /** A view may draw a control only once another has a certain value. It then starts from the record, as the others did. */
  #isNewControl(field: FormField): boolean {
    const earlier = this.resent?.manifest
    return earlier?.edit?.isComplete === true && !field.isInRow && !earlier.controls.covers(field.pattern)
  }

  isInAddedRow({ name }: FormField): boolean {
    const row = this.resent?.focus?.row
    return row !== undefined && name.startsWith(row)
  }

  /** Where the server can draw it again, if it cannot tell that from the command that receives it. */
  pageToRedraw(): Manifest['page'] {
    const { context, command, address, content } = this
    const here = hereAddress(context)
    const hasButtons = this.hasButtonFor || content.skeleton.includes('formaction')
    const isAtItsPage =
      command === context.running && command.form && (address === here || address.startsWith(`${here}?`))
    const mayNeedValues =
      this.initial?.kept.size || this.pieces.some(({ controls }) => controls[0]?.state === 'disabled')
    if (!this.hasButtonFor && !(mayNeedValues && (hasButtons || !isAtItsPage))) return undefined
    const earlier = context.request.method === 'GET' ? undefined : this.resent?.manifest?.page?.[0]
    return [earlier ?? here, this.hasButtonFor ? address : '']
  }

  /** The field's own error, or that of an item where one control stands for a whole list. */
  errorOf(name: string): string | undefined {
    return this.#errors.get(name)
  }

  hasWrittenError(name: string): boolean {
    return this.#taken?.has(`error ${name}`) === true
  }

  /** Whether its error is still to be written. That is once a field, so that `inputFor` and `errorsFor` may stand side by side. */
  takeError(name: string): boolean {
    return this.#errors.has(name) && this.#take(`error ${name}`)
  }

  takeKeptFiles(name: string) {
    const files = this.resent?.keptFiles?.get(name)
    return files && this.#take(`files ${name}`) ? files : []
  }

  #take(key: string): boolean {
    return !this.#taken?.has(key) && Boolean((this.#taken ??= new Set()).add(key))
  }
}

/** As the visitor reached it, so that `?command=` and `returnTo` carry over. */
export function hereAddress({ request }: Pick<FormContext, 'request'>): string {
  return request.url.replace(/^[/\\]+/, '/')
}

export function methodOf({ form, methods }: Command): string {
  if (form?.method) return form.method
  return methods.includes('POST') ? 'POST' : (methods.find((method) => method !== 'GET') ?? 'GET')
}
