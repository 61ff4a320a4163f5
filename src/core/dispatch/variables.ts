import type { Command } from '../commands/command.js'
import type { IncomingRequest } from '../http/request.js'

/**
 * Gives `request.params` the command's path variables also where no path carried them: under `?command=`,
 * and after `forwardTo`. A guard that reads them then sees what the command will get.
 */
export function fillVariables(
  request: IncomingRequest,
  { variables }: Command,
  forwarded: object | undefined,
): void {
  const source = (forwarded ?? request.query) as Record<string, string | number | string[] | undefined>
  for (const name of variables) {
    if (!forwarded && request.params[name] !== undefined) continue
    const value = source[name]
    const others = Object.entries(request.params).filter(([other]) => other !== name)
    request.params = Object.fromEntries(
      value === undefined || Array.isArray(value) ? others : [...others, [name, String(value)]],
    )
  }
}
