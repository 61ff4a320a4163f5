import { toList } from '../../base/values.js'
import type { Body } from '../../body/request-body.js'
import type { Locale } from '../../i18n/locale.js'
import { sentFor, valueAt } from '../../input/as-text.js'
import { canonicalName, childName, splitName } from '../../input/field-names.js'
import type { FieldNode } from '../../input/field-tree.js'
import { BoundField } from '../edit/bound-field.js'
import type { Resent } from '../context.js'
import { keysOf, shapeAt } from '../controls.js'
import { Edit } from '../edit/edit.js'
import { ExactValues } from '../edit/exact-values.js'
import type { InitialValues } from '../edit/initial-values.js'
import {
  BUTTON_FIELD,
  CHECKBOX_FIELD,
  DISABLED_FIELD,
  MANIFEST_FIELD,
  ownTexts,
  readButton,
  readRowButton,
  ROWS_FIELD,
  TOKEN_FIELD,
} from '../hidden-fields.js'
import { type Manifest, NEW_ROW, readManifest } from '../manifest.js'
import { fieldsIn, pressRowButton, rowAt, rowsIn } from '../edit/rows.js'
import { Submission, type SubmissionContext } from './submission.js'
import { PASSWORD_NAME } from './typed-values.js'

interface SentFormContext extends SubmissionContext {
  readonly language: Locale
  readonly timeZone: string
}

/** Besides its rows, a form sends a few fields of our own, and a button. */
const FIELDS_TO_SPARE = 5
const MAX_MANIFESTS = 5

/** A form that has come back: its fields, and what our own hidden fields say about them. */
export class SentForm extends Submission {
  readonly manifest: Manifest | undefined
  first: InitialValues | undefined
  #isDamaged = false
  #conflicts: ReadonlySet<string> | undefined
  #exact: ExactValues | undefined
  #typed: object | undefined
  #rows: { row: FieldNode; name: string; origin: number }[] | undefined
  #added: FieldNode | undefined
  #changedList: string | undefined

  constructor(
    protected override readonly context: SentFormContext,
    body?: Body,
  ) {
    super(context, body)
    this.manifest = this.#readManifest()
  }

  get isDamaged(): boolean {
    return this.#isDamaged
  }

  /** The fields that this person and someone else have both changed. */
  get conflicts(): ReadonlySet<string> | undefined {
    return this.#conflicts
  }

  get needsInitialValues(): boolean {
    return this.manifest?.edit !== undefined || this.#own(DISABLED_FIELD).length > 0
  }

  get hasRowButton(): boolean {
    return this.context.running.form !== undefined && this.#own(ROWS_FIELD).length > 0
  }

  /** That of the button that was pressed, else the form's own. htmx sends the fields of a DELETE in the query. */
  get token(): string | undefined {
    const [button] = this.#own(BUTTON_FIELD)
    const inQuery = this.context.request.query[TOKEN_FIELD]
    return readButton(button).token ?? this.body?.text(TOKEN_FIELD) ?? inQuery?.toString()
  }

  /** Gives each field that the person has not changed, or could not change, the value that it has on the server. */
  startFrom(first: InitialValues): void {
    this.first = first
    const disabled = this.#fillDisabled(first.values)
    const { manifest } = this
    if (!manifest?.edit || this.hasRowButton) return
    // If the form is shown again, it is with what was sent.
    this.#typed = super.typed()
    const origins = new Map(this.#listRows().map(({ row, origin }) => [row, origin]))

    const { language, timeZone, settings, running } = this.context
    const originOf = (row: FieldNode) => origins.get(row) ?? NEW_ROW
    this.#exact = new ExactValues()
    const edit = new Edit(
      { edit: manifest.edit, disabled, originOf },
      this.#exact,
      running.form?.merge === true,
    )
    const form = { controls: manifest.controls, language, timeZone, settings }
    edit.apply(new BoundField(form, running.input, first.values, this.root), this.root, first)
    this.#conflicts = edit.conflicts
  }

  /** What the schema gave, with the record's own values in the fields that were left alone. */
  exactly(parsed: unknown): unknown {
    return this.#exact ? this.#exact.restore(parsed, this.root, this.context.running.input) : parsed
  }

  /** Adds or removes the row. Gives the errors to show, of which there are none as a rule. */
  pressRowButton(): Record<string, string> {
    const { input, limits } = this.context.running
    const button = readRowButton(this.#own(ROWS_FIELD)[0] ?? '')
    const rows = [...(this.manifest?.rows.keys() ?? [])].slice(0, limits.fields)
    for (const name of rows) rowAt(this.root, input, name)
    const isSound = button && splitName(button.name).length <= limits.depth
    const change = isSound ? pressRowButton(this.root, input, button) : undefined
    if (!button || !change) return { '': 'front.formDamaged' }
    this.#changedList = button.action === 'add' ? button.name : button.name.replace(/\[\d+\]$/, '')
    this.#added = change.added
    if (!change.added) return {}

    // With one field too many, the form could not be sent again, and all in it would be lost.
    const { list } = change
    const [key = '', before = ''] = [...(list.children?.keys() ?? [])].slice(-2).reverse()
    const perRow = before ? fieldsIn(list.child(before)) : 0
    if (fieldsIn(this.root) + 2 * perRow + FIELDS_TO_SPARE <= limits.fields) return {}
    list.children?.delete(key)
    this.#added = undefined
    return { [button.name]: 'front.noRoomForRow' }
  }

  override typed(): object {
    return this.#typed ?? super.typed()
  }

  /** `token` is the form's own, if that may be used again. */
  resent(token?: string): Resent {
    const rows = this.#listRows()
    const added = rows.find(({ row }) => row === this.#added)?.name
    const afterRemoval = this.#changedList === undefined ? undefined : { list: this.#changedList }
    const files = Object.entries(this.body?.fields ?? {})
      .filter(([, values]) => toList(values).some((value) => value instanceof File))
      .map(([name]) => canonicalName(name))
    return {
      manifest: this.manifest,
      wasDamaged: this.#isDamaged,
      rows: new Map(rows.map(({ name, origin }) => [name, origin])),
      conflicts: this.#conflicts,
      files: this.#withNewRowNames(files),
      token,
      focus: added === undefined ? afterRemoval : { row: added },
    }
  }

  /** A file's field may lie in a row that has a new number now, or that is gone. */
  #withNewRowNames(names: string[]): string[] {
    const { input } = this.context.running
    const renamed = new Map([...rowsIn(this.root, input)].map(({ sentName, name }) => [sentName, name]))
    return names.flatMap((name) => {
      let [sent, now]: [string, string | undefined] = ['', '']
      for (const [depth, key] of keysOf(name, input).entries()) {
        const isRow = shapeAt(keysOf(name, input).slice(0, depth), input)?.kind === 'list'
        sent = childName(sent, key)
        now = isRow || now === undefined ? renamed.get(sent) : childName(now, key)
      }
      return now ?? []
    })
  }

  #listRows(): { row: FieldNode; name: string; origin: number }[] {
    return (this.#rows ??= [...rowsIn(this.root, this.context.running.input)].map(
      ({ row, name, sentName, key }) => ({
        row,
        name,
        origin: row === this.#added ? NEW_ROW : (this.manifest?.rows.get(sentName) ?? Number(key)),
      }),
    ))
  }

  /** A search form has its fields in the query, and so has a DELETE from htmx. */
  #own(name: string): string[] {
    const { request, running } = this.context
    return ownTexts(name, this.body ? this.body.fields : request.query, running)
  }

  #readManifest(): Manifest | undefined {
    const { running } = this.context
    // htmx can send several forms as one.
    const texts = this.#own(MANIFEST_FIELD)
    if (texts.length === 0) return undefined
    const all = texts.slice(0, MAX_MANIFESTS).map((text) => readManifest(text, running))
    this.#isDamaged = all.includes(undefined)
    const manifest = this.#isDamaged ? undefined : (all.find((one) => one?.edit) ?? all[0])
    if (manifest?.edit && texts.length > 1) manifest.edit.isComplete = false
    for (const name of this.#own(CHECKBOX_FIELD)) {
      if (splitName(name).length <= running.limits.depth) manifest?.controls.add(name, 'checkbox')
    }
    return manifest
  }

  /** The form only names its disabled controls. Their values come from the server, so no client can choose them. */
  #fillDisabled(values: object | undefined): Set<FieldNode> {
    const { running, request } = this.context
    const { input, limits, variables } = running
    const nodes = new Set<FieldNode>()
    for (const name of new Set(this.#own(DISABLED_FIELD))) {
      const keys = keysOf(name, input)
      const shape = keys.length > limits.depth ? undefined : shapeAt(keys, input)
      const isInAddress = variables.includes(keys[0] ?? '') || name in request.query
      if (!shape || isInAddress) continue
      const value = PASSWORD_NAME.test(name) ? undefined : valueAt(values, name)
      nodes.add(this.root.replace(keys, value === undefined ? undefined : sentFor(value, shape)))
    }
    return nodes
  }
}
