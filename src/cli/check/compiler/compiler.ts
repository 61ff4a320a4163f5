import { realpathSync } from 'node:fs'
import { resolve } from 'node:path'
import type TypeScript from 'typescript'
import type { Call, Code, CommandCode } from '../code.js'
import { type Argument, UNKNOWN, type Value } from '../values.js'
import { Expressions, TOP_LEVEL } from './expressions.js'
import { loadTypeScript, Programs, type Ts } from './program.js'
import { Project } from './project.js'
import { CommandReader } from './read-commands.js'
import { Types } from './types.js'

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
  const reader = new CommandReader(project, types, expressions)
  const commands = new Map<string, CommandCode>()
  for (const [file, source] of sources) {
    const command = source && reader.read(source)
    if (command) commands.set(file, command)
  }

  const otherCalls: Call[] = []
  const uses = new Uses(project, expressions)
  for (const source of project.sources) {
    project.walk(source, (node) => {
      const call = reader.claimed.has(node) ? undefined : reader.libraryCall(node, TOP_LEVEL)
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

/** What any code, an interceptor's above all, does with the request's state, path variables and models. */
class Uses {
  readonly assignedState = new Map<string, Value>()
  readonly readParams = new Set<string>()
  addedToModels: Set<string> | undefined

  constructor(
    private readonly project: Project,
    private readonly expressions: Expressions,
  ) {}

  note(node: TypeScript.Node): void {
    const { ts } = this.project
    if (!ts.isIdentifier(node)) return
    // `context.state` and a destructured `state` are used alike.
    const isMember = ts.isPropertyAccessExpression(node.parent) && node.parent.name === node
    const holder = isMember ? node.parent : node
    if (node.text === 'state') this.#noteState(holder)
    if (node.text === 'params') this.#noteParams(holder)
    if (node.text === 'model' && this.#isOutcomesModel(node)) this.#noteModel(node)
  }

  #noteState(holder: TypeScript.Node): void {
    const { ts, checker } = this.project
    const field = holder.parent
    const assignment = field.parent
    if (!ts.isPropertyAccessExpression(field) || !ts.isBinaryExpression(assignment)) return
    const { FirstAssignment, LastAssignment } = ts.SyntaxKind
    const { kind } = assignment.operatorToken
    if (assignment.left !== field || kind < FirstAssignment || kind > LastAssignment) return
    if (!this.project.isFromLibrary(checker.getTypeAtLocation(holder).getSymbol())) return
    const earlier = this.assignedState.get(field.name.text) ?? []
    this.assignedState.set(field.name.text, [
      ...earlier,
      ...this.expressions.valueOf(assignment.right, TOP_LEVEL),
    ])
  }

  #noteParams({ parent }: TypeScript.Node): void {
    const { ts } = this.project
    if (ts.isPropertyAccessExpression(parent)) this.readParams.add(parent.name.text)
    if (ts.isElementAccessExpression(parent) && ts.isStringLiteralLike(parent.argumentExpression)) {
      this.readParams.add(parent.argumentExpression.text)
    }
    if (ts.isVariableDeclaration(parent) && ts.isObjectBindingPattern(parent.name)) {
      for (const { propertyName, name } of parent.name.elements) {
        this.readParams.add((propertyName ?? name).getText())
      }
    }
  }

  #isOutcomesModel(node: TypeScript.Identifier): boolean {
    const { ts, checker } = this.project
    const { parent } = node
    if (ts.isPropertyAccessExpression(parent)) return this.project.isFromLibrary(this.project.symbolAt(node))
    if (!ts.isBindingElement(parent)) return false
    return this.project.isFromLibrary(checker.getTypeAtLocation(parent.parent).getProperty('model'))
  }

  #noteModel(node: TypeScript.Node): void {
    const { ts } = this.project
    const added = (this.addedToModels ??= new Set())
    this.project.walk(ts.findAncestor(node, ts.isFunctionLike) ?? node, (inner) => {
      if (ts.isPropertyAssignment(inner) || ts.isShorthandPropertyAssignment(inner)) {
        added.add(inner.name.getText())
      }
      if (ts.isBinaryExpression(inner) && ts.isPropertyAccessExpression(inner.left)) {
        added.add(inner.left.name.text)
      }
    })
  }
}
