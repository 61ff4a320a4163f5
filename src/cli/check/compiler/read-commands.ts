import type TypeScript from 'typescript'
import { type Call, CALLS, type CommandCode } from '../code.js'
import { type Argument, awaited, fieldOf, mayHave, NOTHING, optionOf, resultOf, UNKNOWN } from '../values.js'
import { Expressions, type Frame, TOP_LEVEL } from './expressions.js'
import type { Project } from './project.js'
import type { ServiceCalls } from './service-calls.js'
import type { Types } from './types.js'

/** The methods that the controller calls. */
const ENTRIES = ['process', 'onError', 'defaults', 'formModel', 'etag', 'lastModified']

interface Reading {
  calls: Call[]
  reads: Set<string>
}

/** Undefined where the file's default export has no type that could be read. */
export function readCommand(
  source: TypeScript.SourceFile,
  project: Project,
  types: Types,
  claimed: Set<TypeScript.Node>,
  services: ServiceCalls,
): CommandCode | undefined {
  const exported = project.exportOf(source, 'default')
  const declaration = exported?.valueDeclaration
  const [construction] = exported ? project.checker.getTypeOfSymbol(exported).getConstructSignatures() : []
  const instance = construction?.getReturnType()
  if (!declaration || !instance || !project.functionOf(instance.getProperty('process'))) return undefined
  return new CallReader(project, types.seenBy(instance), claimed, services).command(declaration, instance)
}

/** Finds the calls of the library. It follows a command from the methods that the controller calls. */
export class CallReader {
  private readonly expressions: Expressions

  constructor(
    private readonly project: Project,
    private readonly types: Types,
    /** The calls that some command has been found to make. */
    private readonly claimed: Set<TypeScript.Node>,
    private readonly services: ServiceCalls,
  ) {
    this.expressions = new Expressions(project, types)
  }

  command(declaration: TypeScript.Node, instance: TypeScript.Type): CommandCode {
    const { project, types, expressions } = this
    const outer = this.#factoryFrame(declaration) ?? TOP_LEVEL
    const frameFor = (method: TypeScript.Node): Frame => {
      return { ...outer, instance, isShared: method.parent !== declaration, callers: [method] }
    }
    const reading: Reading = { calls: [], reads: new Set() }
    for (const name of ENTRIES) {
      const method = project.functionOf(instance.getProperty(name))
      if (method) this.#follow(method, frameFor(method), reading)
    }
    const place = { ...project.placeOf(declaration), endColumn: undefined }
    const options = this.#optionsOf(declaration).map((node) =>
      this.#argument(node, { ...TOP_LEVEL, isShared: true }),
    )
    return {
      ...reading,
      place,
      property: (name) => (mayHave(types.of(instance), name) ? fieldOf(types.of(instance), name) : UNKNOWN),
      resultOf(name) {
        const symbol = instance.getProperty(name)
        const method = project.functionOf(symbol)
        if (method) return expressions.returnedBy(method, frameFor(method))
        const isOnlyDeclared = symbol?.declarations?.length === 1 && project.isFromLibrary(symbol)
        return isOnlyDeclared ? undefined : awaited(resultOf(fieldOf(types.of(instance), name)))
      },
      option(name) {
        const holder = options.find(({ value }) => mayHave(value, name))
        return holder ? optionOf(holder, name) : { value: NOTHING, place }
      },
    }
  }

  /** The library's calls that a node stands for, outside any command. */
  callsAt(node: TypeScript.Node): Call[] {
    if (this.claimed.has(node) || this.services.isWrapped(node)) return []
    if (this.project.ts.isCallExpression(node)) {
      const wrapper = this.services.wrapperOf(node)
      const frame = wrapper && this.expressions.enter(wrapper.callee, node.arguments, TOP_LEVEL)
      if (wrapper && frame) return wrapper.calls.flatMap((inner) => this.#libraryCall(inner, frame) ?? [])
    }
    const call = this.#libraryCall(node, TOP_LEVEL)
    return call ? [call] : []
  }

  /** The call, if it is one of the library's. */
  #libraryCall(node: TypeScript.Node, frame: Frame): Call | undefined {
    const { ts } = this.project
    if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return undefined
    const callee = ts.isPropertyAccessExpression(node.expression) ? node.expression.name : node.expression
    const method = [...CALLS, 'HttpError' as const].find(
      (known) => ts.isIdentifier(callee) && known === callee.text,
    )
    const isMethod = method && this.project.isFromLibrary(this.expressions.symbolOf(node.expression, frame))
    const name = this.services.toolOf(node) ?? (isMethod ? method : undefined)
    if (!name) return undefined
    const place = this.project.placeOf(callee)
    const written = node.arguments ?? []
    const given: Argument[] = []
    const argument = (index: number): Argument => {
      if (written.slice(0, index + 1).some(ts.isSpreadElement)) return { value: UNKNOWN, place }
      const expression = written[index]
      return expression ? (given[index] ??= this.#argument(expression, frame)) : { value: NOTHING, place }
    }
    return { name, place, argument, dependsOnCaller: this.#branchesOnParameter(frame) }
  }

  /** As in `answer(kind, model)`, which forwards the model for one kind and sends it as JSON for another. */
  #branchesOnParameter({ callers, parameters }: Frame): boolean {
    const { project } = this
    const { ts } = project
    const conditions: TypeScript.Node[] = []
    for (const method of callers.slice(1)) {
      project.walk(method, (node) => {
        if (ts.isIfStatement(node) || ts.isSwitchStatement(node)) conditions.push(node.expression)
        if (ts.isConditionalExpression(node)) conditions.push(node.condition)
      })
    }
    const isParameter = (node: TypeScript.Node) =>
      ts.isIdentifier(node) && project.symbolAt(node)?.declarations?.some((one) => parameters.has(one))
    const mentionsOne = (node: TypeScript.Node): boolean | undefined =>
      isParameter(node) || ts.forEachChild(node, mentionsOne)
    return conditions.some(mentionsOne)
  }

  /** For a class that a function makes, as in `export default page('about')`, what that function was given. */
  #factoryFrame(declaration: TypeScript.Node): Frame | undefined {
    const { ts } = this.project
    const made = ts.isExportAssignment(declaration) ? declaration.expression : this.#baseOf(declaration)
    if (!made || !ts.isCallExpression(made)) return undefined
    const factory = this.expressions.calleeOf(made, TOP_LEVEL)
    return factory && this.expressions.enter(factory, made.arguments, TOP_LEVEL)
  }

  #baseOf(node: TypeScript.Node): TypeScript.Expression | undefined {
    const { ts } = this.project
    const clauses = ts.isClassLike(node) ? node.heritageClauses : undefined
    return clauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0]?.expression
  }

  #argument(node: TypeScript.Expression, frame: Frame): Argument {
    return { value: this.expressions.valueOf(node, frame), place: this.project.placeOf(node) }
  }

  #follow(method: TypeScript.Node, frame: Frame, reading: Reading): void {
    const { ts } = this.project
    this.project.walk(method, (node) => {
      if (ts.isIdentifier(node) && ['format', 'params', 'model', 'signIn'].includes(node.text)) {
        reading.reads.add(node.text)
      }
      const call = this.services.isWrapped(node) ? undefined : this.#libraryCall(node, frame)
      if (call) {
        reading.calls.push(call)
        this.claimed.add(node)
      } else if (ts.isCallExpression(node) && this.#passesCommandOn(node)) {
        const callee = this.expressions.calleeOf(node, frame)
        const inner = callee && this.expressions.enter(callee, node.arguments, frame)
        if (callee && inner) this.#follow(callee, inner, reading)
      }
    })
  }

  /** Only code that gets hold of the command can answer for it, so the services need not be read. */
  #passesCommandOn({ expression, arguments: args }: TypeScript.CallExpression): boolean {
    const { ts } = this.project
    const receiver = ts.isPropertyAccessExpression(expression) ? [expression.expression] : []
    return [...receiver, ...args].some(
      (node) => this.expressions.isThis(node) || node.kind === ts.SyntaxKind.SuperKeyword,
    )
  }

  /** The arguments of each `with()` that a class stands on, the one that wins first. */
  #optionsOf(node: TypeScript.Node | undefined): TypeScript.Expression[] {
    const { ts } = this.project
    if (!node || !this.project.isOwn(node)) return []
    if (ts.isClassLike(node)) return this.#optionsOf(this.#baseOf(node))
    if (ts.isExportAssignment(node)) return this.#optionsOf(node.expression)
    if (ts.isVariableDeclaration(node)) return this.#optionsOf(node.initializer)
    if (ts.isIdentifier(node)) return this.#optionsOf(this.project.symbolAt(node)?.valueDeclaration)
    if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return []
    const { name, expression: base } = node.expression
    return name.text === 'with' ? [...node.arguments, ...this.#optionsOf(base)] : []
  }
}
