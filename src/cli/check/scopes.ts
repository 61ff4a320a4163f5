/** What a link or `can` may count on from the scopes of the request in which it stands. */
import type { Command } from '../../core/commands/command.js'
import type { Place } from './findings.js'
import { ERROR_MODEL } from './library-models.js'
import type { Use } from './names.js'
import { fieldOf, type Value } from './values.js'

/** What matters here of a `Site`. */
interface SiteOfUse {
  readonly view: string | undefined
  readonly model: Value
  readonly command?: Command
  readonly hasNoRequest?: boolean
}

/** A use in a template has a `site` and `data`, and one in code has `within`. */
export interface ScopedUse extends Use {
  readonly site?: SiteOfUse | undefined
  readonly data?: Value
  readonly within?: Surroundings
}

/** The command in whose request a use stands, or that there is no scope for sure. Undefined where that is not known. */
type Surroundings = Command | 'no scope' | undefined

function surroundingsOf({ site, data = [], within }: ScopedUse): Surroundings {
  if (!site) return within
  if (site.hasNoRequest) return 'no scope'
  // The error page also answers where no scope was found, unless the template has asked for `@scope`.
  const mayHaveNone =
    site.model === ERROR_MODEL && fieldOf(data, 'scope').some(({ kind }) => kind === 'nothing')
  return mayHaveNone ? 'no scope' : site.command
}

/** The variables of the target's scopes that a link from here inherits. Undefined where it may be any or none of them. */
export function inheritedBy(use: ScopedUse, { scopeVariables }: Command): readonly string[] | undefined {
  if (scopeVariables.length === 0) return []
  const around = surroundingsOf(use)
  if (around === 'no scope') return []
  return around && scopeVariables.filter((name) => around.scopeVariables.includes(name))
}

/** A layout may ask for the sake of some of its pages, so one caller with the scope is enough. */
export function checkCanAnswer(use: ScopedUse, target: Command, place: Place): void {
  if (target.scopes.length === 0 || !use.site) return
  const around = surroundingsOf(use)
  const own = typeof around === 'object' ? around.scopes : []
  const lacking = target.scopes.find(({ load }, depth) => own[depth]?.load !== load)
  if (!around || !lacking) return use.results.found('value', place)
  // A caller that is only a guess says nothing about the others.
  if (use.site.view === undefined) return
  use.results.missing('value', place, {
    name: '',
    need: 'optional',
    caller: use.caller,
    problem: () =>
      `"can" is always false here, since it answers only within the scope "${lacking.name}" of ${target.label}.`,
    known: () => [],
  })
}
