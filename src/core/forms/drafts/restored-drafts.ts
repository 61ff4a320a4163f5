import { isRecord } from '../../base/values.js'
import type { Command } from '../../commands/command.js'
import { addField, type Fields, noFields } from '../../http/url-encoded.js'
import { textOf, valueAt } from '../../input/as-text.js'
import { childName } from '../../input/field-names.js'
import type { Form } from '../context.js'
import type { StoredDraft } from './draft-store.js'
import { FormField } from '../form-field.js'
import { type Manifest, readManifest } from '../manifest.js'

/** One command has a form for each record. `known` holds the address or the record of the form that is being shown. */
export function isDraftOf(draft: StoredDraft, command: Command, known: object, params: object): boolean {
  const { name, variables, scopeVariables, input } = command
  const telling = [...Object.keys(draft.address), ...variables, 'id'].filter(
    (field) => !scopeVariables.includes(field) && (variables.includes(field) || input?.fields.has(field)),
  )
  const agrees = (field: string) => {
    const value = valueAt(known, field)
    if (value === undefined) return draft.address[field] === undefined
    return textOf(value) === textOf(draft.address[field] ?? draft.values[field])
  }
  return draft.command === name && isInScopeOf(draft, command, params) && telling.every(agrees)
}

/** A draft holds for one tenant. `params` are those of the request that would show it. */
export function isInScopeOf({ address }: StoredDraft, { scopeVariables }: Command, params: object): boolean {
  return scopeVariables.every((name) => address[name] === valueAt(params, name))
}

export function manifestOf(draft: StoredDraft, command: Command): Manifest | undefined {
  return draft.manifest === undefined
    ? undefined
    : readManifest(draft.manifest, FormField.of(command.input), command.limits)
}

export function withDraft(form: Form | undefined, draft: StoredDraft, command: Command): Form {
  const { id, values, files } = draft
  const manifest = manifestOf(draft, command)
  const restored = { id, initial: form?.state.values ?? {}, files }
  return {
    state: { ...form?.state, values, errors: {}, restored },
    initial: form?.initial,
    resent: { manifest, rows: manifest?.rows ?? new Map(), files },
  }
}

/** The draft's texts by field, less those of its address. */
export function fieldsOf({ values, address }: StoredDraft): Fields<string> {
  const fields = noFields<string>()
  function add(name: string, value: unknown): void {
    if (typeof value === 'string') addField(fields, name, value)
    else if (Array.isArray(value) && value.every((item) => typeof item === 'string')) {
      value.forEach((item) => add(name, item))
    } else if (Array.isArray(value) || isRecord(value)) {
      for (const [key, item] of Object.entries(value)) add(childName(name, key), item)
    }
  }
  for (const [name, value] of Object.entries(values)) if (!Object.hasOwn(address, name)) add(name, value)
  return fields
}
