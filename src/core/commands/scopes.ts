/** The option `scope`: what a command's scopes are, and which of them a request has entered. */
import type { User } from '../api/context.js'
import type { GivenOptions, ScopeOptions } from '../api/options.js'
import { isRecord } from '../base/values.js'
import type { Variables } from './hosts.js'
import type { Route } from './routes.js'

export interface Scope extends ScopeOptions {
  readonly name: string
}

/** What has scopes. `Command` is one. */
interface Scoped {
  readonly scopes: readonly Scope[]
  readonly variables: readonly string[]
  readonly scopeVariables: readonly string[]
}

/** Why these scopes cannot stand together, if so. */
export function whyScopesClash(
  chain: readonly GivenOptions[],
  routes: readonly Route[],
  inHost: readonly string[],
): string | undefined {
  const repeated = (names: string[]) => names.find((name, index) => names.indexOf(name) < index)
  const scopes = chain.flatMap(({ scope }) => Object.entries(scope ?? {}))
  if (scopes.length === 0) return undefined
  const twin = repeated(scopes.map(([name]) => name))
  if (twin) return `its base has a scope "${twin}" already. Scopes add up, so start from another base.`
  if (scopes.filter(([, { host }]) => host).length > 1) return 'only one of its scopes may have a "host".'
  const variable = routes.map(({ variables }) => repeated([...inHost, ...variables])).find(Boolean)
  return variable && `its address has ":${variable}" twice. A scope's path stands before the command's.`
}

/** The scopes of one request. */
export class RequestScopes {
  /** Those of each scope that was found. They hold for the whole request, also after a `forwardTo`. */
  variables: Variables = {}
  /** The running command's, the outer first. */
  #entered: { scope: Scope; user: User | undefined; roles: readonly string[] }[] = []

  enter(scope: Scope, user: User | undefined, roles: readonly string[]): void {
    this.#entered.push({ scope, user, roles })
  }

  leave(): void {
    this.#entered = []
  }

  /** A link's input, with this request's value for each variable that it lacks. A record's `org: { … }` is no value. */
  inherit({ variables, scopeVariables }: Scoped, given: unknown): Record<string, unknown> {
    const source = isRecord(given) ? given : {}
    const input = { ...source }
    // A spread leaves out the getters of a class.
    for (const name of variables) input[name] = source[name]
    for (const name of scopeVariables) {
      input[name] = (isRecord(input[name]) ? undefined : input[name]) ?? this.variables[name]
    }
    return input
  }

  /**
   * The roles that the user has in a command's scopes, at the address that `given` leads to. Undefined unless this
   * request has entered just those: another tenant, or another `load`, might refuse the user.
   */
  rolesIn(command: Scoped, user: User | undefined, given?: object): string[] | undefined {
    const input = this.inherit(command, given)
    if (command.scopeVariables.some((name) => String(input[name]) !== this.variables[name])) return undefined
    const roles: string[] = []
    for (const [depth, { name, load, roles: rolesOf }] of command.scopes.entries()) {
      const entered = this.#entered[depth]
      if (entered?.scope.name !== name || entered.user !== user) return undefined
      if (entered.scope.load !== load || entered.scope.roles !== rolesOf) return undefined
      roles.push(...entered.roles)
    }
    return roles
  }
}
