import { toList } from '../../core/base/values.js'
import type { Command } from '../../core/commands/command.js'

const either = new Intl.ListFormat('en', { type: 'disjunction' })

/** Who may call a command, for a reader who has not seen its code. Undefined where anyone may. */
export function accessInWords({ access, options, scopes }: Command): string | undefined {
  const within = scopes.length > 0 ? ` in this ${either.format(scopes.map(({ name }) => name))}` : ''
  const roles = access.flatMap((rule) =>
    typeof rule === 'object' ? `the role ${either.format(toList(rule.role).map((role) => `"${role}"`))}` : [],
  )
  const needsUser = access.some((rule) => typeof rule !== 'function')
  const sentences = [
    options.signed && 'It answers only at a link that the application has signed.',
    needsUser &&
      `It needs a signed-in user${roles.length > 0 ? ` with ${[...new Set(roles)].join(' and ')}${within}` : ''}.`,
    ...scopes.map(({ name }) => `It answers 404 where the ${name} does not exist for the caller.`),
    access.some((rule) => typeof rule === 'function') &&
      'The application decides for each request who may call it.',
    options.allow && `The application decides who may call it${options.load ? ' on this record' : ''}.`,
  ]
  return sentences.filter(Boolean).join(' ') || undefined
}
