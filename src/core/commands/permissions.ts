/** The rules that both a guard and the view helper `can` ask, so that a button and its command cannot disagree. */
import type { Context, User } from '../api/context.js'
import { FrontError } from '../base/front-error.js'
import { isThenable, toList } from '../base/values.js'
import { type Command, placeOf } from './command.js'
import type { RequestScopes } from './scopes.js'

export interface Asker extends Pick<Context, 'user' | 'scope'> {
  readonly scopes?: RequestScopes | undefined
}

export function fits(
  { roles }: User,
  rule: 'user' | { role: string | readonly string[] },
  scopeRoles?: readonly string[],
): boolean {
  return (
    rule === 'user' ||
    toList(rule.role).some((role) => toList(roles).includes(role) || scopeRoles?.includes(role))
  )
}

export function isAllowed(command: Command, { user, scope }: Asker, record: unknown): boolean {
  const { allow, load } = command.options
  if (!allow) return true
  const answer: unknown = allow({
    user,
    record: load ? record : undefined,
    ...(command.scopes.length > 0 && { scope }),
  })
  // A promise is truthy whatever it resolves to.
  if (isThenable(answer)) {
    answer.then(undefined, () => {})
    throw new FrontError(
      'FC_COMMAND_INVALID',
      `${placeOf(command)}: "allow" returned a promise. It must answer at once, so let "load" fetch what it needs.`,
    )
  }
  return Boolean(answer)
}

/** Why `can` has no answer for this command, if so. */
export function whyCannotAsk({ name, access, options }: Command, hasRecord: boolean): string | undefined {
  if (access.some((rule) => typeof rule === 'function')) {
    return `"can" cannot ask the access function of ${name}, which needs that command's own request. Write the rule as "allow".`
  }
  if (options.allow && options.load && !hasRecord) {
    return `The "allow" of ${name} needs a record. Write (can "${name}" record).`
  }
  return undefined
}

/** For a command that `whyCannotAsk` has no objection to. The record and `named` may hold a scope's variables, as for a link. */
export function canUse(command: Command, asker: Asker, record: unknown, named?: object): boolean {
  const { access, options } = command
  const { user, scopes } = asker
  const roles =
    command.scopes.length > 0
      ? scopes?.rolesIn(command, user, { ...scopes.inherit(command, record), ...named })
      : []
  if (!roles) return false
  if (!access.every((rule) => typeof rule !== 'function' && user && fits(user, rule, roles))) return false
  // Without a record the command answers 404, and never asks `allow`.
  const isMissing = record === undefined || record === null || record === false
  return !(options.allow && options.load && isMissing) && isAllowed(command, asker, record)
}
