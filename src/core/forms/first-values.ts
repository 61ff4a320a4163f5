import type { FrontCommand } from '../api/front-command.js'
import { isRecord } from '../base/values.js'
import type { Command } from '../commands/command.js'
import { asInput, type Editor } from './as-input.js'
import { PASSWORD_NAME } from './typed-values.js'

interface Occasion extends Editor {
  readonly running: Command
  readonly instance: FrontCommand
  readonly record: unknown
}

/** What a form holds before anything is typed: `defaults()`, else the fields that it shares with the record. */
export async function startingValues(occasion: Occasion): Promise<object | undefined> {
  const { running, instance, record } = occasion
  if (instance.defaults) return occasion.inTime(instance.defaults())
  // A search form asks about its record, and does not edit it.
  if (!isRecord(record) || running.form?.method === 'GET') return undefined
  const values: Record<string, unknown> = {}
  for (const [name, shape] of running.input?.fields ?? []) {
    if (PASSWORD_NAME.test(name) || record[name] === undefined) continue
    values[name] = await asInput(record[name], shape, name, occasion)
  }
  return values
}
