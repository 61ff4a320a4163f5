/** The statuses that a command sends by its own code, as `check` reads it. */
import { STATUS_CODES } from 'node:http'
import type { CommandSet } from '../../core/commands/command-set.js'
import type { Command } from '../../core/commands/command.js'
import type { Code } from '../check/code.js'
import { type Argument, fieldOf, isUnknown, namesIn, optionOf } from '../check/values.js'

export interface OwnStatuses {
  /** Those of its redirects, refusals and errors. */
  readonly statuses: readonly number[]
  /** Whether each outcome of its `process()` is a redirect. */
  readonly onlyRedirects: boolean
}

export const reasonOf = (status: number) =>
  status === 303 ? 'Done; see Location' : (STATUS_CODES[status] ?? 'Error')

function numbersIn({ value }: Argument, byDefault: number[] = []): number[] {
  const numbers = value.flatMap(({ literal }) => (typeof literal === 'number' ? literal : []))
  return numbers.length > 0 ? numbers : byDefault
}

/** `trail` holds the commands whose `forwardTo` has led here. */
export function ownStatusesOf(
  command: Command,
  code: Code,
  commands: CommandSet,
  trail: Command[] = [],
): OwnStatuses {
  const own = code.commands.get(command.file)
  if (!own || trail.includes(command)) return { statuses: [], onlyRedirects: false }
  const statuses = own.calls.flatMap((call) => {
    switch (call.name) {
      case 'redirect':
        return numbersIn(optionOf(call.argument(2), 'status'), [303])
      case 'reject':
        return numbersIn(optionOf(call.argument(1), 'status'), [422])
      case 'HttpError':
        return numbersIn(call.argument(0))
      case 'forwardTo':
        return namesIn(call.argument(0))
          .flatMap(({ text }) => commands.find(text) ?? [])
          .flatMap((next) => ownStatusesOf(next, code, commands, [...trail, command]).statuses)
      default:
        return []
    }
  })
  if (own.reads.has('signIn')) statuses.push(303)
  const outcomes = own.resultOf('process') ?? []
  const kinds = fieldOf(outcomes, 'kind')
  const onlyRedirects =
    kinds.length > 0 && !isUnknown(kinds) && kinds.every(({ literal }) => literal === 'redirect')
  return { statuses: onlyRedirects && statuses.length === 0 ? [303] : statuses, onlyRedirects }
}
