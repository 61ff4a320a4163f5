import type { Settings } from '../api/config.js'
import { didYouMean, FrontError } from '../base/front-error.js'
import { toList } from '../base/values.js'
import { type Command, type CommandSource, matchesGlob, placeOf, planCommand, UNKNOWN } from './command.js'
import type { HostPattern } from './hosts.js'
import { Router } from './router.js'
import { UnknownCommand } from './unknown-command.js'

const plans = new WeakMap<CommandSource, { command: Command; settings: Settings }>()

/** A reload hands in the same source for a command that has not changed. */
function planOnce(source: CommandSource, settings: Settings): Command {
  const known = plans.get(source)
  if (known?.settings === settings) return known.command
  const command = planCommand(source, settings)
  plans.set(source, { command, settings })
  return command
}

/** The application's commands, by name and by path. It never changes. */
export class CommandSet {
  readonly all: readonly Command[]
  readonly unknown: Command
  /** For the commands that answer at any host. */
  readonly router: Router
  /** For those whose scope has a `host`, the most specific first. */
  readonly hosts: readonly { host: HostPattern; router: Router }[]
  /** Mistakes that do not stop the start. */
  readonly warnings: readonly FrontError[]
  readonly #byName = new Map<string, Command>()
  /** The folder of commands if none was found, which mostly means that the process runs in another folder. */
  readonly #emptyFolder: string | undefined

  constructor(sources: readonly CommandSource[], settings: Settings) {
    this.#emptyFolder = sources.length === 0 ? settings.commands : undefined
    this.all = sources.map((source) => this.#add(planOnce(source, settings)))
    this.unknown =
      this.find(UNKNOWN) ??
      this.#add(planCommand({ name: UNKNOWN, file: 'built in', exported: UnknownCommand }, settings))
    const routerAt = (shape: string | undefined) =>
      new Router(this.all.filter((command) => command !== this.unknown && command.host?.shape === shape))
    this.router = routerAt(undefined)
    this.hosts = [...new Map(this.all.flatMap(({ host }) => (host ? [[host.shape, host]] : []))).values()]
      .sort((a, b) => a.variables.length - b.variables.length)
      .map((host) => ({ host, router: routerAt(host.shape) }))
    if (settings.home) this.get(settings.home, `The config's "home"`)
    if (settings.auth.login) this.get(settings.auth.login, `The config's "auth.login"`)
    this.warnings = [...this.#unusedGlobs(settings), ...this.all.flatMap(({ warnings }) => warnings)]
  }

  find(name: string): Command | undefined {
    return this.#byName.get(name) ?? this.#byName.get(name.toLowerCase())
  }

  /** Like `find`, for a name that a developer wrote in the place that `where` describes. */
  get(name: string, where: string): Command {
    const command = this.find(name)
    if (command) return command
    const names = this.all.map((known) => known.name)
    const hint = this.#emptyFolder
      ? ` There is no command in ${this.#emptyFolder}. If they are elsewhere, set the config's "root".`
      : didYouMean(name, names)
    throw new FrontError(
      'FC_COMMAND_NOT_FOUND',
      `${where} names the command "${name}", which does not exist.${hint}`,
    )
  }

  #add(command: Command): Command {
    const twin = this.find(command.name)
    if (twin) {
      throw new FrontError(
        'FC_COMMAND_CLASH',
        `${placeOf(twin)} and ${placeOf(command)} are both named "${command.name}" (names ignore letter case). Rename or remove one.`,
        { file: command.file, line: command.line },
      )
    }
    this.#byName.set(command.name, command).set(command.name.toLowerCase(), command)
    return command
  }

  #unusedGlobs({ auth, interceptors }: Settings): FrontError[] {
    const names = [...this.all, this.unknown].map((command) => command.name)
    const unused = (where: string, globs: readonly string[]) =>
      globs
        .filter((glob) => !names.some((name) => matchesGlob(name, glob)))
        .map(
          (glob) =>
            new FrontError(
              'FC_RULE_UNUSED',
              `"${glob}" in ${where} matches no command. Globs match names such as admin/Import, not paths.${didYouMean(glob, names)}`,
            ),
        )
    return [
      ...unused('auth.rules', Object.keys(auth.rules)),
      ...unused(
        "an interceptor's include",
        interceptors.flatMap(({ include }) => toList(include)),
      ),
    ]
  }
}
