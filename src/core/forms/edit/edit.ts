/** A form that edits a record, from the plan for its fields to the input that the command gets. */
import { isDeepStrictEqual } from 'node:util'
import { partOf, sentFor } from '../../input/as-text.js'
import type { FieldNode } from '../../input/field-tree.js'
import type { Controls } from '../controls.js'
import type { FormField } from '../form-field.js'
import { DISABLED_FIELD } from '../hidden-fields.js'
import { type EditManifest, type Manifest, NEW_ROW } from '../manifest.js'
import { nodeOfInput, type SentField } from '../sent/sent-rows.js'
import type { Submission } from '../sent/submission.js'
import { apply } from './apply.js'
import type { Shown } from './as-shown.js'
import { BoundField, type BoundForm, isNothing } from './bound-field.js'
import { digestOfField, idOfKey } from './digests.js'
import type { ExactValues } from './exact-values.js'
import type { InitialValues } from './initial-values.js'
import { Plan, type PlanSource } from './plan.js'

/** What an edit needs of the form that was sent. */
export interface EditedForm extends Submission {
  readonly context: Submission['context'] & BoundForm['visitor']
  readonly manifest: Manifest | undefined
  own(name: string): string[]
  freeze(): SentField[]
  originOf(row: SentField): number
}

/** What a form that the server has drawn again tells of the one that was sent. */
export interface Verified extends Shown {
  readonly controls: Controls
  readonly merges: boolean
  readonly rowKey: string
}

const NONE: ReadonlySet<never> = new Set()

export class Edit {
  readonly plan: Plan
  #exact: ExactValues | undefined

  /** Without `verified` it goes by the manifest alone, and may be applied only if its plan uses no stored value. */
  constructor(
    private readonly form: EditedForm,
    edit: EditManifest,
    readonly initial: InitialValues,
    verified?: Verified,
    disabled: ReadonlySet<FieldNode> = NONE,
  ) {
    const { context, fields, root, manifest } = form
    const controls = manifest?.controls as Controls
    // A date control shows no time, so a manifest must not get one compared or told.
    for (const [pattern, kind] of verified?.controls.kinds ?? []) {
      if (kind === 'day' && controls.kinds.has(pattern)) controls.kinds.set(pattern, kind)
    }
    const { originOf, drawnRowsOf } = rowSourceOf(form)
    const source: PlanSource = {
      originOf,
      drawnRowsOf,
      marks: form.marks,
      edit,
      disabled,
      merges: verified?.merges ?? context.running.form?.merge === true,
      rowKey: verified && idOfKey(verified.rowKey) === edit.keyId ? verified.rowKey : undefined,
      unshown: verified?.unshown ?? NONE,
      isOnPage: (bound) => !verified || isOnPage(bound, verified),
    }
    const bound = new BoundField(
      { visitor: context, controls, drawn: verified?.drawn },
      fields,
      initial.values,
      root,
    )
    this.plan = new Plan(source, bound, initial)
  }

  apply(): this {
    this.form.freeze()
    this.#exact = apply(this.plan.steps, this.initial)
    return this
  }

  /** What the schema gave, with the record's own values in the fields that were left alone. */
  exactly(parsed: unknown): unknown {
    const { root, fields } = this.form
    return this.#exact ? this.#exact.restore(parsed, root, fields.schema) : parsed
  }

  /** The index in the record of a row of the input. Undefined for a new row. */
  placeOf(row: FormField): number | undefined {
    const list = row.parent && nodeOfInput(this.form.root, row.parent)
    if (list?.stored) return Number(row.key)
    const node = nodeOfInput(this.form.root, row)
    return node && this.plan.places.get(node)
  }

  /** Gives the values that only someone else has changed, for a form that will show them in place of those that it had. */
  adoptTheirs(): object {
    const { theirs, acknowledged } = this.plan
    for (const bound of theirs) acknowledged.shown.set(bound.field.name, digestOfField(bound, 'shown'))
    return Object.fromEntries(theirs.map(({ field, initial }) => [field.name, initial ?? '']))
  }

  /** The manifest for a form that shows the conflicts. */
  acknowledge(manifest: Manifest): Manifest {
    const { edit } = manifest
    const { shown, known } = this.plan.acknowledged
    if (!edit) return manifest
    return {
      ...manifest,
      edit: { ...edit, shown: new Map([...edit.shown, ...shown]), known: new Map([...edit.known, ...known]) },
    }
  }

  changesIn(input: object, record: unknown): object | undefined {
    if (!this.initial.isOfRecord) return undefined
    const { fields, manifest, context } = this.form
    const isChanged = ([name, value]: [string, unknown]) => {
      const isSecret = fields.child(name).isSecret || manifest?.controls.kinds.get(name) === 'secret'
      const isEmpty = isNothing(value) || value === '' || (Array.isArray(value) && value.length === 0)
      if ((isSecret && isEmpty) || context.running.variables.includes(name)) return false
      // A transform of the whole input may work a field out from the others.
      if (this.plan.untouched.has(name) && !fields.schema?.isPiped) return false
      // Where `defaults()` has converted the record's value, the two cannot be compared.
      const isConverted = this.initial.kept.has(name) && !this.initial.own.has(name)
      return isConverted || !isDeepStrictEqual(value ?? null, partOf(record, name) ?? null)
    }
    return Object.fromEntries(Object.entries(input).filter(isChanged))
  }
}

function isOnPage(bound: BoundField, { controls, drawn }: Verified): boolean {
  if (!bound.hasRows) return drawn.has(bound.names.stored?.name ?? '')
  return controls.covers(bound.field.pattern) || bound.storedRows().length === 0
}

function rowSourceOf(form: EditedForm): Pick<PlanSource, 'originOf' | 'drawnRowsOf'> {
  let sent: Map<FieldNode, SentField> | undefined
  const sentOf = (node: FieldNode) =>
    (sent ??= new Map(form.freeze().map((one) => [one.node, one]))).get(node)
  return {
    originOf(node) {
      const row = sentOf(node)
      return row && row.field.isRow ? form.originOf(row) : NEW_ROW
    },
    drawnRowsOf(node) {
      const list = sentOf(node)?.sentAs
      if (!list || form.manifest?.controls.kinds.get(list.pattern) !== 'rows') return undefined
      const origins: number[] = []
      const next = () => form.manifest?.rows.get(list.child(String(origins.length)).name)
      for (let origin; (origin = next()) !== undefined;) origins.push(origin)
      return origins
    },
  }
}

/** The form only names its disabled controls. Their values come from the server, so no client can choose them. */
export function fillDisabled(form: EditedForm, shown: Shown | undefined): Set<FieldNode> {
  const nodes = new Set<FieldNode>()
  for (const field of disabledIn(form)) {
    const isWithheld = !shown || field.isSecret || shown.unshown.has(field.name)
    const value = isWithheld ? undefined : field.valueIn(shown.initial.values)
    nodes.add(
      form.root.replace(
        field.keys,
        value === undefined || !field.shape ? undefined : sentFor(value, field.shape),
      ),
    )
  }
  return nodes
}

export function disabledIn(form: EditedForm): FormField[] {
  const { running, request } = form.context
  const isFilled = ({ shape, keys, name }: FormField) =>
    shape &&
    keys.length <= running.limits.depth &&
    !running.variables.includes(keys[0] ?? '') &&
    !(name in request.query)
  return form
    .own(DISABLED_FIELD)
    .map((name) => form.fields.at(name))
    .filter(isFilled)
}
