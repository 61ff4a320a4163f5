import type { FrontCommand } from '../api/front-command.js'
import type { Awaitable } from '../base/awaitable.js'
import { isRecord } from '../base/values.js'
import type { Command } from '../commands/command.js'
import { PASSWORD_NAME } from '../input/typed-values.js'

interface Occasion {
  readonly running: Command
  readonly instance: FrontCommand
  readonly record: unknown
  inTime<Value>(value: Awaitable<Value>): Awaitable<Value>
}

/** What a form holds before anything is typed: `defaults()`, else the fields that it shares with the record. */
export async function startingValues(occasion: Occasion): Promise<object | undefined> {
  const { running, instance, record } = occasion
  if (instance.defaults) return occasion.inTime(instance.defaults())
  // A search form asks about its record, and does not edit it.
  if (!isRecord(record) || running.form?.method === 'GET') return undefined
  const names = [...(running.input?.fields.keys() ?? [])].filter((name) => !PASSWORD_NAME.test(name))
  return Object.fromEntries(
    names.filter((name) => record[name] !== undefined).map((name) => [name, record[name]]),
  )
}
