import { convertFields } from '../../input/convert.js'
import type { Command } from '../../commands/command.js'
import { FieldNode } from '../../input/field-tree.js'
import { storeIn } from '../../input/stored.js'
import { fieldsThatPassed } from '../../input/validate.js'
import type { Form } from '../context.js'
import { conversionFor } from '../sent/conversion.js'
import { type ChoicesContext, loadChoices } from './choices.js'

/** Loads the choices of a form that has not been validated: one that is new, refreshed, or filled from a draft. */
export async function loadChoicesToShow(
  context: ChoicesContext,
  command: Command,
  form: Form | undefined,
): Promise<void> {
  const { input: shape } = command
  if (!shape) return
  const { state, initial, resent } = form ?? {}
  const own = [...(initial?.own ?? [])].filter(([, value]) => value !== undefined)
  const stored = Object.fromEntries(
    own.map(([name]) => [name, Reflect.get(initial?.values ?? {}, name) as unknown]),
  )
  const address = command === context.running ? (context.input as object | undefined) : undefined
  const conversion = conversionFor(context, resent !== undefined)
  const root = new FieldNode()
  storeIn(root, resent ? { ...stored, ...state?.values } : (state?.values ?? {}), shape)
  const sent = convertFields(root, shape, conversion)
  // The record's values need no validation, which may be costly.
  const isStored = (name: string) => !resent && name in stored
  const passed = await fieldsThatPassed(
    shape,
    sent,
    [...shape.fields.keys()].filter(isStored),
    context,
    conversion,
  )
  const input = { ...address, ...Object.fromEntries(own.filter(([name]) => isStored(name))), ...passed.input }
  await loadChoices(context, command, { input, sent, stored })
}
