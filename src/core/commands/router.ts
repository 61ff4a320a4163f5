import FindMyWay, { type HTTPMethod } from 'find-my-way'
import { FrontError, messageOf } from '../base/front-error.js'
import { type Command, placeOf } from './command.js'
import { indistinguishable, mostSpecificFirst } from './conditions.js'
import type { Route } from './routes.js'

interface Candidate {
  readonly command: Command
  readonly route: Route
}

export interface Match {
  /** The most specific first. */
  readonly candidates: readonly Candidate[]
  /** The path's variables, by position: commands that share a pattern may name them differently. */
  readonly values: readonly (string | undefined)[]
}

/** A noncharacter, which Unicode sets aside for such uses. */
const STAND_IN = '\ufdd0'

type Matches = Map<string, Match & { candidates: Candidate[] }>

/** Finds commands by method and path. Plain paths are one map lookup, however many there are. */
export class Router {
  readonly #plain = new Map<string, Matches>()
  readonly #patterns = new Map<string, Matches>()
  readonly #methodsInTree = new Set<string>()
  readonly #tree = FindMyWay({ caseSensitive: false, maxParamLength: 2048 })

  constructor(commands: Iterable<Command>) {
    for (const command of commands) {
      for (const route of command.routes) {
        for (const method of route.methods) this.#add(method, { command, route })
      }
    }
  }

  /** `path` is percent-encoded, well-formed and without a trailing slash. */
  find(method: string, path: string): Match | undefined {
    const plain = this.#plain.get(path) ?? this.#plain.get(decodeURI(path).toLowerCase())
    const match = plain?.get(method)
    // Each form's POST also asks for the methods that `_method` could name, which most applications never use.
    if (match || !this.#methodsInTree.has(method)) return match
    // İ is the one letter that grows in lower case, which makes the tree lose its place in the path.
    const even = path.replace(/%C4%B0/gi, STAND_IN)
    const found =
      this.#tree.find(method as HTTPMethod, even) ?? this.#tree.find(method as HTTPMethod, `${even}/`)
    // Only `*` may be empty.
    if (!found || Object.entries(found.params).some(([name, value]) => value === '' && name !== '*')) {
      return undefined
    }
    return {
      candidates: found.store as Candidate[],
      values: Object.values(found.params).map((value) => value?.replaceAll(STAND_IN, 'İ')),
    }
  }

  #add(method: string, candidate: Candidate): void {
    const { command, route } = candidate
    const isPlain = route.variables.length === 0
    const table = isPlain ? this.#plain : this.#patterns
    const key = isPlain ? (route.parts as string[]).join('').toLowerCase() : shapeOf(route)
    const byMethod: Matches = table.get(key) ?? (new Map() as Matches)
    table.set(key, byMethod)
    if (!isPlain) this.#methodsInTree.add(method)

    let match = byMethod.get(method)
    if (!match) {
      byMethod.set(method, (match = { candidates: [], values: [] }))
      try {
        if (!isPlain) this.#tree.on(method as HTTPMethod, key, () => {}, match.candidates)
      } catch (cause) {
        throw new FrontError(
          'FC_COMMAND_INVALID',
          `${placeOf(command)}: the path ${route.pattern} cannot be used. ${messageOf(cause)}`,
          { file: command.file, line: command.line },
        )
      }
    }

    const twin = match.candidates.find((other) => indistinguishable(other.command, command))
    if (twin?.command === command) return
    if (twin) {
      throw new FrontError(
        'FC_PATH_CLASH',
        `${placeOf(twin.command)} and ${placeOf(command)} both answer ${method} ${route.pattern}. Give one of them another "path", "methods" or "when".`,
        { file: command.file, line: command.line },
      )
    }
    match.candidates.push(candidate)
    match.candidates.sort((a, b) => mostSpecificFirst(a.command, b.command))
  }
}

/** The pattern with its variables numbered, so that `/books/:id` and `/Books/:isbn` are one. */
function shapeOf(route: Route): string {
  return route.parts
    .map((part, index) => {
      if (typeof part === 'string') return part.toLowerCase().replaceAll(':', '::')
      return part.name === '*' ? '*' : `:v${index}${part.constraint}`
    })
    .join('')
}
