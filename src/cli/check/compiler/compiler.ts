import { realpathSync } from 'node:fs'
import { resolve } from 'node:path'
import type TypeScript from 'typescript'
import type { Call, Code, CommandCode } from '../code.js'
import { type Argument, UNKNOWN } from '../values.js'
import { Expressions, TOP_LEVEL } from './expressions.js'
import { loadTypeScript, Programs, type Ts } from './program.js'
import { Project } from './project.js'
import { CallReader, readCommand } from './read-commands.js'
import { Types } from './types.js'
import { Uses } from './uses.js'

/** Reads the application's code through TypeScript, and reads it again only when it has changed. */
export class Compiler {
  readonly #ts: Ts
  readonly #programs: Programs
  readonly #readings = new WeakMap<TypeScript.Program, Code>()

  constructor(private readonly root: string) {
    this.#ts = loadTypeScript(root)
    this.#programs = new Programs(this.#ts, realpathSync.native(root))
  }

  /** `commands` are files as the registry names them. */
  read(commands: readonly string[], config: string | undefined): Code {
    const pathOf = (file: string) => realpathSync.native(resolve(this.root, file))
    const entries = [...commands, ...(config ? [config] : [])].map(pathOf)
    const program = this.#programs.current(entries)
    let code = this.#readings.get(program)
    if (!code) {
      const project = new Project(this.#ts, program, this.root, entries[0] ?? '')
      const sourceOf = (file: string) => program.getSourceFile(pathOf(file))
      const sources = new Map(commands.map((file) => [file, sourceOf(file)]))
      code = readCode(project, sources, config ? sourceOf(config) : undefined)
      this.#readings.set(program, code)
    }
    return code
  }
}

type Source = TypeScript.SourceFile | undefined

function readCode(project: Project, sources: Map<string, Source>, config: Source): Code {
  const types = new Types(project)
  const expressions = new Expressions(project, types)
  const claimed = new Set<TypeScript.Node>()
  const commands = new Map<string, CommandCode>()
  for (const [file, source] of sources) {
    const command = source && readCommand(source, project, types, claimed)
    if (command) commands.set(file, command)
  }

  const otherCalls: Call[] = []
  const reader = new CallReader(project, types, claimed)
  const uses = new Uses(project, expressions)
  for (const source of project.sources) {
    project.walk(source, (node) => {
      const call = claimed.has(node) ? undefined : reader.libraryCall(node, TOP_LEVEL)
      if (call) otherCalls.push(call)
      uses.note(node)
    })
  }
  return {
    commands,
    otherCalls,
    config: configIn(config, project, expressions),
    user: types.of(project.libraryType('User')),
    state: types.of(project.libraryType('State')),
    assignedState: uses.assignedState,
    readParams: uses.readParams,
    addedToModels: uses.addedToModels,
  }
}

function configIn(source: Source, project: Project, expressions: Expressions): Argument {
  const exported = source?.statements.find(project.ts.isExportAssignment)?.expression
  if (!exported) return { value: UNKNOWN, place: { file: '' } }
  return {
    value: expressions.valueOf(exported, { ...TOP_LEVEL, isShared: true }),
    place: project.placeOf(exported),
  }
}
