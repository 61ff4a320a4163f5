/** A record holds what a schema gives, and a form needs what the schema takes. */
import { FrontError } from '../../base/front-error.js'
import { isRecord } from '../../base/values.js'
import { textOf } from '../../input/as-text.js'
import { convert } from '../../input/convert.js'
import { codecOf } from '../../input/definitions.js'
import { childName } from '../../input/field-names.js'
import { FieldNode } from '../../input/field-tree.js'
import { type Shape, shapeOf } from '../../input/shape.js'
import { type ValidationContext, validate } from '../../input/validate.js'

export interface Editor extends ValidationContext {
  readonly running: { readonly label: string }
  readonly request: { readonly isSafe: boolean }
}

export async function asInput(
  value: unknown,
  shape: Shape | undefined,
  name: string,
  editor: Editor,
): Promise<unknown> {
  if (!shape?.runsCode || shape.spelling || value === undefined || value === null) return value
  const codec = codecOf(shape.schema)
  if (codec) {
    // A record may hold the codec's input already, such as a date as text.
    const isEncoded = shapeOf(codec.in).kind !== shapeOf(codec.out).kind && shapeOf(codec.in).accepts(value)
    try {
      return isEncoded ? value : await codec.reverseTransform?.(value, { value, issues: [] })
    } catch {
      // A codec that only goes one way is no more than a transform.
    }
  }
  const at = (key: string, item: unknown) => asInput(item, shape.child(key), childName(name, key), editor)
  if (Array.isArray(value)) return Promise.all(value.map((item, index) => at(String(index), item)))
  if (shape.fields.size > 0 || shape.definition.type === 'record') {
    if (!isRecord(value)) return value
    const copy: Record<string, unknown> = {}
    for (const key of new Set([...Object.keys(value), ...shape.fields.keys()])) {
      copy[key] = await at(key, value[key])
    }
    return copy
  }
  // A form that has been sent was checked when it was opened.
  if (shape.isPiped && editor.request.isSafe && (await changesOnEverySave(value, shape, editor))) {
    throw new FrontError(
      'FC_COMMAND_INVALID',
      `${editor.running.label} starts its form from the record, but the schema of "${name}" transforms it, so each ` +
        'save would change it. Use z.codec(), which knows the way back, or give the first values in defaults().',
    )
  }
  return value
}

/** True if parsing the result changes it again, as with euros to cents. Tidying, such as rounding, changes a value once at most. */
async function changesOnEverySave(
  value: unknown,
  shape: Shape,
  context: ValidationContext,
): Promise<boolean> {
  if (typeof value !== 'string' && typeof value !== 'number') return false
  async function saved(held: unknown): Promise<unknown> {
    const conversion = { isForm: false, maxItems: 1, hasDecimalComma: () => false }
    const sent = convert(new FieldNode([textOf(held)]), shape, '', conversion)
    const result = await validate(shape, sent, context, conversion)
    return result.errors || typeof result.value !== typeof held ? held : result.value
  }
  const once = await saved(value)
  return once !== value && (await saved(once)) !== once
}
