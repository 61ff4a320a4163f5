import { realpathSync } from 'node:fs'
import { parse, resolve } from 'node:path'
import type TypeScript from 'typescript'
import type { Call, Code, CommandCode } from '../code.js'
import { realPathOf } from '../outdated.js'
import type { Unsaved } from '../unsaved.js'
import { type Argument, UNKNOWN } from '../values.js'
import { Edits } from './edits.js'
import { Expressions, TOP_LEVEL } from './expressions.js'
import { loadTypeScript, Programs, type Ts } from './program.js'
import { Project } from './project.js'
import { CallReader, readCommand } from './read-commands.js'
import { ServiceCalls } from './service-calls.js'
import { Types } from './types.js'
import { Uses } from './uses.js'

type Source = TypeScript.SourceFile

/** What one program has told, by the file that it came from. */
interface Reading {
  readonly program: TypeScript.Program
  readonly commands: ReadonlyMap<Source, CommandCode | undefined>
  readonly files: ReadonlyMap<Source, { calls: Call[]; uses: Uses }>
  readonly claimed: ReadonlySet<TypeScript.Node>
  readonly shared: Pick<Code, 'config' | 'user' | 'state'>
  readonly fileNames: readonly string[]
}

/** With more edited commands than this, reading all anew makes the next edit quick again. */
const MOST_EDITED = 8

/** Reads the application's code through TypeScript, and after an edit as little of it as it can. */
export class Compiler {
  readonly #ts: Ts
  readonly #programs: Programs
  /** The last reading of all files, and the last of any. Each holds on to a type checker, so no more are kept. */
  #whole: Reading | undefined
  #latest: Reading | undefined

  constructor(private readonly root: string) {
    this.#ts = loadTypeScript(root)
    this.#programs = new Programs(this.#ts, realpathSync.native(root))
  }

  /** `commands` are files as the registry names them. */
  read(commands: readonly string[], config: string | undefined, unsaved: Unsaved): Code {
    const pathOf = (file: string) => realPathOf(resolve(this.root, file))
    const entries = [...commands, ...(config ? [config] : [])].map(pathOf)
    const program = this.#programs.current(entries, unsaved)
    const sourceOf = (file: string) => program.getSourceFile(pathOf(file))
    if (this.#latest?.program !== program) {
      const project = new Project(this.#ts, program, this.root, entries[0] ?? '')
      const sources = commands.flatMap((file) => sourceOf(file) ?? [])
      const earlier = this.#whole && stillHolds(this.#whole, project, sources) ? this.#whole : undefined
      this.#latest = read(project, sources, config ? sourceOf(config) : undefined, earlier)
      if (!earlier) this.#whole = this.#latest
    }
    return codeOf(this.#latest, new Map(commands.map((file) => [file, sourceOf(file)])))
  }

  /** How the texts that were read last differ from these saved ones. */
  editsTo(saved: ReadonlyMap<string, string | undefined>): Edits | undefined {
    return this.#latest && new Edits(this.#ts, this.#latest.program, saved)
  }
}

/** Whether only commands have changed, and of those only ones on which no other file's types depend. */
function stillHolds(earlier: Reading, { program, sources, ts }: Project, commands: Source[]): boolean {
  const onlyIn = (one: TypeScript.Program, other: TypeScript.Program) =>
    one.getSourceFiles().filter((source) => other.getSourceFile(source.fileName) !== source)
  const changed = [...onlyIn(program, earlier.program), ...onlyIn(earlier.program, program)]
  // Any mention counts, since a type can be imported in the middle of a line.
  const isMentioned = (source: Source) =>
    sources.some(
      ({ fileName, text }) => fileName !== source.fileName && text.includes(parse(source.fileName).name),
    )
  const standsAlone = (source: Source) =>
    (commands.includes(source) || earlier.commands.has(source)) &&
    !source.statements.some(ts.isModuleDeclaration) &&
    !isMentioned(source)
  const isSamePlan =
    JSON.stringify(program.getCompilerOptions()) === JSON.stringify(earlier.program.getCompilerOptions())
  return (
    isSamePlan &&
    new Set(changed.map(({ fileName }) => fileName)).size <= MOST_EDITED &&
    changed.every(standsAlone)
  )
}

function read(project: Project, sources: Source[], config: Source | undefined, earlier?: Reading): Reading {
  const types = new Types(project)
  const expressions = new Expressions(project, types)
  const claimed = new Set(earlier?.claimed)
  const services = new ServiceCalls(project)
  const commands = new Map(
    sources.map((source) => [
      source,
      earlier?.commands.get(source) ?? readCommand(source, project, types, claimed, services),
    ]),
  )
  const reader = new CallReader(project, types, claimed, services)

  function readRest(source: Source) {
    const calls: Call[] = []
    const uses = new Uses(project, expressions)
    project.walk(source, (node) => {
      calls.push(...reader.callsAt(node))
      uses.note(node)
    })
    return { calls, uses }
  }
  const files = new Map(
    project.sources.map((source) => [source, earlier?.files.get(source) ?? readRest(source)]),
  )
  const shared = earlier?.shared ?? {
    config: configIn(config, project, expressions),
    user: types.of(project.libraryType('User')),
    state: types.of(project.libraryType('State')),
  }
  const fileNames = project.sources.map((source) => project.placeOf(source).file)
  return { program: project.program, commands, files, claimed, shared, fileNames }
}

function codeOf(
  { commands, files, shared, fileNames }: Reading,
  sources: Map<string, Source | undefined>,
): Code {
  const byFile = new Map<string, CommandCode>()
  for (const [file, source] of sources) {
    const command = source && commands.get(source)
    if (command) byFile.set(file, command)
  }
  const uses = [...files.values()].map((file) => file.uses)
  const touchingModels = uses.flatMap(({ addedToModels }) => addedToModels ?? [])
  return {
    ...shared,
    files: fileNames,
    commands: byFile,
    otherCalls: [...files.values()].flatMap(({ calls }) => calls),
    assignedState: uses.flatMap(({ assignedState }) => assignedState),
    readParams: new Set(uses.flatMap(({ readParams }) => [...readParams])),
    addedFields: new Set(uses.flatMap(({ addedFields }) => [...addedFields])),
    hasAssigningHelper: uses.some(({ hasAssigningHelper }) => hasAssigningHelper),
    addedToModels:
      touchingModels.length > 0 ? new Set(touchingModels.flatMap((names) => [...names])) : undefined,
  }
}

function configIn(source: Source | undefined, project: Project, expressions: Expressions): Argument {
  const exported = source?.statements.find(project.ts.isExportAssignment)?.expression
  if (!exported) return { value: UNKNOWN, place: { file: '' } }
  return {
    value: expressions.valueOf(exported, { ...TOP_LEVEL, isShared: true }),
    place: project.placeOf(exported),
  }
}
