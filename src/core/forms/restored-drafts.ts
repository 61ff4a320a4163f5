import type { Command } from '../commands/command.js'
import { textOf, valueAt } from '../input/as-text.js'
import type { FormState } from './context.js'

/** What was typed into a form before a sign-in. */
export interface KeptForm {
  id: string
  command: string
  address: Record<string, unknown>
  values: Record<string, unknown>
  files: readonly string[]
}

/** One command has a form for each record. `known` holds the address or the record of the form that is being shown. */
export function isDraftOf(draft: KeptForm, { name, variables, input }: Command, known: object): boolean {
  const telling = [...Object.keys(draft.address), ...variables, 'id'].filter(
    (field) => variables.includes(field) || input?.fields.has(field),
  )
  const agrees = (field: string) => {
    const value = valueAt(known, field)
    if (value === undefined) return draft.address[field] === undefined
    return textOf(value) === textOf(draft.address[field] ?? draft.values[field])
  }
  return draft.command === name && telling.every(agrees)
}

export function withDraft(state: FormState | undefined, { id, values, files }: KeptForm): FormState {
  return { ...state, values, errors: {}, restored: { id, initial: state?.values ?? {}, files } }
}
