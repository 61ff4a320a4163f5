import type { Limits } from '../../api/policies.js'
import type { Body } from '../../body/request-body.js'
import type { CommandSet } from '../../commands/command-set.js'
import type { Command } from '../../commands/command.js'
import type { Locale } from '../../i18n/locale.js'
import type { FieldNode } from '../../input/field-tree.js'
import type { Focus, Resent } from '../context.js'
import type { ControlKind } from '../controls.js'
import type { Edit } from '../edit/edit.js'
import type { InitialValues } from '../edit/initial-values.js'
import type { FormField } from '../form-field.js'
import {
  BUTTON_FIELD,
  CHECKBOX_FIELD,
  MANIFEST_FIELD,
  ownTexts,
  readButton,
  readRowButton,
  type RowButton,
  ROWS_FIELD,
  TOKEN_FIELD,
} from '../hidden-fields.js'
import { type Manifest, NEW_ROW, readManifest } from '../manifest.js'
import {
  countValues,
  fieldsBelow,
  isLeftBlank,
  listOf,
  nodeAt,
  nodeOfInput,
  pressRowButton,
  type SentField,
} from './sent-rows.js'
import { Submission, type SubmissionContext } from './submission.js'

interface SentFormContext extends SubmissionContext {
  readonly commands: Pick<CommandSet, 'find'>
  readonly language: Locale
  readonly timeZone: string
}

/** Besides its rows, a form sends a few fields of our own, and a button. */
const FIELDS_TO_SPARE = 5
/** htmx can send several forms as one. */
const MAX_MANIFESTS = 5

/** A form that has come back: its fields, and what our own hidden fields say about them. */
export class SentForm extends Submission {
  readonly limits: Limits
  readonly manifest: Manifest | undefined
  readonly rowButton: RowButton | undefined
  /** The command whose form a `buttonFor` has sent here, by the client's word. */
  readonly formCommand: Command | undefined
  /** Those of `_form` and `_rows` that came with a value that is not ours. A view may have a field of its own by either name. */
  readonly unread = new Set<string>()
  /** Set where the form edits a record. */
  edit: Edit | undefined
  isDamaged = false
  /** Set where stored values were needed, and the server could not draw the form to learn which it may give. */
  isUnverified = false
  initial: InitialValues | undefined
  /** The files that the server had kept, and the names of the fields whose files it has no longer. */
  keptFiles: { ids: ReadonlyMap<File, string>; lost: readonly string[] } | undefined
  /** The fields that have failed validation. */
  invalid: ReadonlySet<string> | undefined
  #frozen: { typed: object; fields: SentField[] } | undefined
  #added: { list: FieldNode; key: string } | undefined
  #focus: Focus | undefined
  #hasLeftRowsOut = false

  constructor(
    override readonly context: SentFormContext,
    body?: Body,
  ) {
    super(context, body)
    const { running, commands } = context
    this.limits = body?.limits ?? running.limits
    this.manifest = this.#readManifest()
    this.rowButton = running.form && this.#readRowButton()
    const named = commands.find(readButton(this.own(BUTTON_FIELD)[0]).formsCommand ?? '')
    this.formCommand = named === running ? undefined : named
  }

  /** The texts under one of our own names. A search form has them in the query, and so has a DELETE from htmx. */
  own(name: string): string[] {
    const { request, running } = this.context
    return ownTexts(name, this.body ? this.body.fields : request.query, running)
  }

  get formToken(): string | undefined {
    return this.body?.text(TOKEN_FIELD) ?? this.context.request.query[TOKEN_FIELD]?.toString()
  }

  /** That of the button that was pressed, else the form's own. */
  get token(): string | undefined {
    return readButton(this.own(BUTTON_FIELD)[0]).token ?? this.formToken
  }

  /** From here on the tree may be changed for the schema. A form that is shown again has what was sent until now. */
  freeze(): SentField[] {
    return (this.#frozen ??= { typed: super.typed(), fields: fieldsBelow(this.root, this.fields) }).fields
  }

  override typed(): object {
    return this.#frozen?.typed ?? super.typed()
  }

  /** For `changesOf`. */
  changesIn(input: object, record: unknown): object | undefined {
    return this.edit?.changesIn(input, record)
  }

  originOf({ node, sentAs }: SentField): number {
    const isNew = node === this.#added?.list.children?.get(this.#added.key)
    return isNew
      ? NEW_ROW
      : (this.marks.get(node) ?? this.manifest?.rows.get(sentAs.name) ?? Number(sentAs.key))
  }

  /** Adds or removes the row. Gives the errors to show, of which there are none as a rule. */
  pressRowButton(button: RowButton): Record<string, string> {
    const { fields, root, limits } = this
    // All the controls of a row may have been silent.
    for (const name of [...(this.manifest?.rows.keys() ?? [])].slice(0, limits.fields)) {
      if (fields.at(name).isRow) nodeAt(root, fields.at(name))
    }
    const list = button.action === 'refresh' ? undefined : listOf(button, fields)
    this.#focus = list ? { list: list.name } : { refresh: button.name }
    if (!list) return {}
    const node = nodeAt(root, list)
    if (!node.numbered()) return { '': 'front.formDamaged' }
    const perRow = countValues(node.numbered()?.at(-1)?.[1] ?? node)
    const key = pressRowButton(node, list, button)
    this.#added = key === undefined ? undefined : { list: node, key }
    // With one field too many, the form could not be sent again, and all in it would be lost.
    const hasRoom = countValues(root) + 2 * perRow + FIELDS_TO_SPARE <= limits.fields
    return (!hasRoom && this.takeBackAddedRow()) || {}
  }

  /** Gives the error to show in its place. Undefined where no row was added. */
  takeBackAddedRow(): Record<string, string> | undefined {
    if (!this.#added) return undefined
    this.#added.list.children?.delete(this.#added.key)
    this.#added = this.#frozen = undefined
    return { [this.#focus?.list ?? '']: 'front.noRoomForRow' }
  }

  /** In a list of optional objects, a row that was added and left blank is no row. */
  leaveBlankRowsOut(): void {
    if (!this.manifest?.rows.size) return
    for (const row of this.freeze()) {
      const { node, field, parent } = row
      const mayBeAbsent = field.shape?.kind === 'object' && (field.shape.isOptional || field.shape.isNullable)
      if (!field.isRow || !mayBeAbsent || this.originOf(row) !== NEW_ROW || !isLeftBlank(node, field)) {
        continue
      }
      for (const [key, child] of parent.children ?? []) if (child === node) parent.children?.delete(key)
      this.#hasLeftRowsOut = true
    }
  }

  /** Errors by the names that their fields have in the form. The input may have other rows, such as someone else's. */
  inForm(errors: Record<string, string>): Record<string, string> {
    if (!this.#hasLeftRowsOut && !this.edit?.plan.steps.some(({ action }) => action === 'arrange')) {
      return errors
    }
    const names = new Map(this.freeze().map(({ node, field }) => [node, field]))
    const inForm = (field: FormField): FormField | undefined => {
      const node = nodeOfInput(this.root, field)
      const isTheirs = field.isRow && node?.stored && !names.has(node)
      if (!field.parent || isTheirs) return isTheirs ? undefined : field
      return (node && names.get(node)) ?? inForm(field.parent)?.child(field.key)
    }
    const nameOf = (field: FormField): string => inForm(field)?.name ?? nameOf(field.parent ?? field.root)
    return Object.fromEntries(
      Object.entries(errors).map(([name, text]) => [name && nameOf(this.fields.at(name)), text]),
    )
  }

  /** Each file, with its field. */
  files(): [FormField, File][] {
    return this.freeze().flatMap(({ node, field }) =>
      node.values.flatMap((value): [FormField, File][] => (value instanceof File ? [[field, value]] : [])),
    )
  }

  /** `edit` is that of the command which has received the form. */
  resent(edit = this.edit): Resent {
    const rows = this.freeze().filter(({ field }) => field.isRow)
    const added =
      this.#added && rows.find(({ node }) => node === this.#added?.list.children?.get(this.#added.key))
    const origins = new Map(rows.map((row) => [row.field.name, this.originOf(row)]))
    const conflicts = [...(edit?.plan.conflicts ?? [])]
    for (const [name, { message }] of conflicts) {
      if (message === 'front.rowRemoved') origins.set(name, NEW_ROW)
    }
    return {
      manifest: this.manifest && (edit?.acknowledge(this.manifest) ?? this.manifest),
      wasDamaged: this.isDamaged,
      rows: origins,
      conflicts: new Map(conflicts.map(([name, { theirs }]) => [name, theirs])),
      files: [...new Set(this.files().map(([field]) => field.name))],
      focus: added ? { row: added.field.name } : this.#focus,
    }
  }

  #readRowButton(): RowButton | undefined {
    const texts = this.own(ROWS_FIELD)
    const isOurs = (button: RowButton | undefined) =>
      button?.action === 'refresh' ? /^\d+$/.test(button.name) : button && listOf(button, this.fields)
    const button = texts.map(readRowButton).find(isOurs)
    if (!button && texts.length > 0) this.unread.add(ROWS_FIELD)
    return button
  }

  #readManifest(): Manifest | undefined {
    const { fields, limits } = this
    const texts = this.own(MANIFEST_FIELD).slice(0, MAX_MANIFESTS)
    const all = texts.map((text) => readManifest(text, fields, limits)).filter((one) => one !== undefined)
    if (all.length < texts.length) this.unread.add(MANIFEST_FIELD)
    const manifest = all.find(({ edit }) => edit) ?? all[0]
    if (!manifest?.edit) return manifest
    if (all.length > 1) manifest.edit.isComplete = false

    const late = this.own(CHECKBOX_FIELD).map((name): [string, ControlKind] => [name, 'checkbox'])
    const wasSent = ([name]: [string, ControlKind]) => nodeOfInput(this.root, fields.at(name)) !== undefined
    for (const [name, kind] of [...[...manifest.edit.dormant].filter(wasSent), ...late]) {
      if (fields.at(name).keys.length <= limits.depth) manifest.controls.add(fields.at(name), kind)
    }
    return manifest
  }
}
