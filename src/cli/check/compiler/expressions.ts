/**
 * The value of an expression, where the source tells more than the type: a literal keeps its text and its place, a
 * parameter has what this caller passed, and `this` in a base class is the command that inherits the code.
 */
import type TypeScript from 'typescript'
import {
  awaited,
  EMPTY,
  type Entry,
  fieldOf,
  functionOf,
  isUndefined,
  isUnknown,
  listOf,
  literal,
  mayHave,
  NOTHING,
  present,
  resultOf,
  spread,
  TEXT,
  UNKNOWN,
  type Value,
  withEntries,
} from '../values.js'
import type { Project } from './project.js'
import type { Types } from './types.js'

/** One run of a function. */
export interface Frame {
  /** The command on whose behalf it runs. */
  readonly instance?: TypeScript.Type
  /** Whether others run this code too, so that the compiler's types say less than is known here. */
  readonly isShared: boolean
  readonly parameters: ReadonlyMap<TypeScript.Node, () => Value>
  readonly callers: readonly TypeScript.Node[]
}

type Expression = TypeScript.Expression
type FunctionNode = TypeScript.FunctionLikeDeclaration

export const TOP_LEVEL: Frame = { isShared: false, parameters: new Map(), callers: [] }
const DEEPEST_CALL = 6
const MOST_TEXTS = 100

export class Expressions {
  readonly #following = new Set<TypeScript.Node>()

  constructor(
    private readonly project: Project,
    private readonly types: Types,
  ) {}

  valueOf(node: Expression, frame: Frame): Value {
    const { ts } = this.project
    if (ts.isParenthesizedExpression(node) || ts.isSatisfiesExpression(node)) {
      return this.valueOf(node.expression, frame)
    }
    if (ts.isAsExpression(node) && ts.isConstTypeReference(node.type)) {
      return this.valueOf(node.expression, frame)
    }
    if (ts.isNonNullExpression(node)) return present(this.valueOf(node.expression, frame))
    if (ts.isAwaitExpression(node)) return awaited(this.valueOf(node.expression, frame))
    if (ts.isStringLiteralLike(node)) return literal(node.text, this.project.placeOf(node))
    if (ts.isTemplateExpression(node)) return this.#template(node, frame)
    if (ts.isConditionalExpression(node)) {
      return [...this.valueOf(node.whenTrue, frame), ...this.valueOf(node.whenFalse, frame)]
    }
    if (ts.isObjectLiteralExpression(node)) return this.#objectLiteral(node, frame)
    if (ts.isArrayLiteralExpression(node) && !node.elements.some(ts.isSpreadElement)) {
      return [listOf(once(() => node.elements.flatMap((element) => this.valueOf(element, frame))))]
    }
    if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return this.#function(node, frame)
    return (frame.isShared && this.#traced(node, frame)) || this.types.at(node)
  }

  /** The application's function that a call runs: for `this.method()`, that of the command at hand. */
  calleeOf({ expression }: TypeScript.CallExpression, frame: Frame): FunctionNode | undefined {
    return this.project.functionOf(this.symbolOf(expression, frame))
  }

  symbolOf(node: Expression, { instance }: Frame): TypeScript.Symbol | undefined {
    const { ts } = this.project
    const isMember = ts.isPropertyAccessExpression(node) && this.isThis(node.expression)
    return (isMember && instance?.getProperty(node.name.text)) || this.project.symbolAt(node)
  }

  isThis(node: TypeScript.Node): boolean {
    return node.kind === this.project.ts.SyntaxKind.ThisKeyword
  }

  /** The frame in which a function runs for these arguments. Undefined for a call of itself. */
  enter(callee: FunctionNode, args: readonly Expression[], caller: Frame): Frame | undefined {
    const { ts } = this.project
    if (caller.callers.includes(callee) || caller.callers.length > DEEPEST_CALL) return undefined
    const parameters = new Map(caller.parameters)
    const frame = { ...caller, isShared: true, parameters, callers: [...caller.callers, callee] }
    if (args.some(ts.isSpreadElement)) return frame
    const declared = callee.parameters.filter(({ name }) => name.getText() !== 'this')
    for (const [index, parameter] of declared.entries()) {
      const given = args[index]
      const fallback = () => (parameter.initializer ? this.valueOf(parameter.initializer, frame) : NOTHING)
      const passed = () =>
        (given ? this.valueOf(given, caller) : NOTHING).flatMap((type) =>
          isUndefined(type) ? fallback() : type,
        )
      const isReplaced = this.project.assigns([callee], parameter.name.getText())
      if (!parameter.dotDotDotToken && !isReplaced) parameters.set(parameter, once(passed))
    }
    return frame
  }

  /** What a function's `return` statements give. A promise is taken for its result. */
  returnedBy({ body, type }: FunctionNode, frame: Frame): Value {
    const { ts } = this.project
    if (!body) return UNKNOWN
    const returned: Value[] = ts.isBlock(body) ? [] : [this.valueOf(body, frame)]
    const visit = (node: TypeScript.Node): void => {
      if (ts.isReturnStatement(node)) {
        returned.push(node.expression ? this.valueOf(node.expression, frame) : NOTHING)
      } else if (!ts.isFunctionLike(node)) {
        ts.forEachChild(node, visit)
      }
    }
    if (ts.isBlock(body)) visit(body)
    const value = returned.length > 0 ? awaited(returned.flat()) : NOTHING
    return type ? asDeclared(value, awaited(this.types.at(type))) : value
  }

  /** `sort.${key}` is one of a few texts, if `key` is. */
  #template({ head, templateSpans }: TypeScript.TemplateExpression, frame: Frame): Value {
    let texts = [head.text]
    for (const span of templateSpans) {
      const choices = this.valueOf(span.expression, frame).map((type) => type.literal)
      if (choices.includes(undefined) || texts.length * choices.length > MOST_TEXTS) return TEXT
      texts = texts.flatMap((start) => choices.map((choice) => `${start}${choice}${span.literal.text}`))
    }
    return texts.flatMap((text) => literal(text))
  }

  #function(node: FunctionNode, frame: Frame): Value {
    const parameters = () =>
      node.parameters.map(({ name }) => name.getText()).filter((name) => name !== 'this')
    return functionOf(once(() => this.returnedBy(node, frame))).map((type) => ({ ...type, parameters }))
  }

  #objectLiteral(node: TypeScript.ObjectLiteralExpression, frame: Frame): Value {
    const { ts } = this.project
    let value = EMPTY
    for (const property of node.properties) {
      if (ts.isSpreadAssignment(property)) {
        value = spread(value, this.valueOf(property.expression, frame))
      } else if (ts.isComputedPropertyName(property.name)) {
        value = spread(value, UNKNOWN)
      } else {
        const entry: Entry = {
          place: this.project.placeOf(property.name),
          value: once(() => this.#property(property, frame)),
          declaration: () => this.project.declarationOf(property),
        }
        const entries = new Map([[property.name.text, entry]])
        value = value.map((type) => withEntries(type, entries))
      }
    }
    return value
  }

  #property(property: TypeScript.ObjectLiteralElementLike, frame: Frame): Value {
    const { ts } = this.project
    if (ts.isPropertyAssignment(property)) return this.valueOf(property.initializer, frame)
    if (ts.isShorthandPropertyAssignment(property)) return this.valueOf(property.name, frame)
    return ts.isMethodDeclaration(property) ? this.#function(property, frame) : this.types.at(property)
  }

  /** Follows an expression back to where its value comes from. Undefined leaves it to the compiler. */
  #traced(node: Expression, frame: Frame): Value | undefined {
    const { ts } = this.project
    if (this.isThis(node)) return frame.instance && this.types.of(frame.instance)
    if (ts.isIdentifier(node)) return this.#variable(node, frame)
    if (ts.isPropertyAccessExpression(node)) return this.#member(node, frame)
    if (ts.isCallExpression(node)) return this.#call(node, frame)
  }

  #variable(node: TypeScript.Identifier, frame: Frame): Value | undefined {
    const declaration = this.project.symbolAt(node)?.valueDeclaration
    if (!declaration || this.#following.has(declaration)) return undefined
    this.#following.add(declaration)
    try {
      const origin = this.#originOf(declaration, frame)
      return origin && asDeclared(origin, this.types.at(node))
    } finally {
      this.#following.delete(declaration)
    }
  }

  #originOf(declaration: TypeScript.Node, frame: Frame): Value | undefined {
    const { ts } = this.project
    if (ts.isParameter(declaration)) return frame.parameters.get(declaration)?.()
    if (ts.isBindingElement(declaration) && ts.isObjectBindingPattern(declaration.parent)) {
      const whole = this.#originOf(declaration.parent.parent, frame)
      const name = (declaration.propertyName ?? declaration.name).getText()
      const isPlain = !declaration.dotDotDotToken && !declaration.initializer
      return whole && isPlain && mayHave(whole, name) ? fieldOf(whole, name) : undefined
    }
    if (!ts.isVariableDeclaration(declaration) || !declaration.initializer) return undefined
    const { initializer, type } = declaration
    // A list, an empty object, or one with a declared type, is often filled in later.
    const isEmpty = ts.isObjectLiteralExpression(initializer) && initializer.properties.length === 0
    const mayGrow = ts.isArrayLiteralExpression(initializer) || isEmpty || (type && frame.instance)
    const isConstant = (ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const) !== 0
    return isConstant && !mayGrow ? this.valueOf(initializer, frame) : undefined
  }

  #member(node: TypeScript.PropertyAccessExpression, frame: Frame): Value | undefined {
    const { ts } = this.project
    const declaration = this.isThis(node.expression)
      ? this.symbolOf(node, frame)?.valueDeclaration
      : undefined
    if (declaration && ts.isGetAccessor(declaration) && this.project.isOwn(declaration)) {
      const inner = this.enter(declaration, [], frame)
      return inner && this.returnedBy(declaration, inner)
    }
    const initializer =
      declaration && ts.isPropertyDeclaration(declaration) ? declaration.initializer : undefined
    if (initializer && ts.isStringLiteralLike(initializer) && !this.#isAssigned(node, frame)) {
      return this.valueOf(initializer, frame)
    }
    const owner = this.#traced(node.expression, frame)
    if (!owner || !mayHave(owner, node.name.text)) return undefined
    return asDeclared(fieldOf(owner, node.name.text), this.types.at(node))
  }

  /** Whether the command or one of its base classes assigns to this field of `this`. */
  #isAssigned(field: TypeScript.PropertyAccessExpression, { instance }: Frame): boolean {
    const members = instance?.getProperties().flatMap(({ declarations = [] }) => declarations) ?? []
    const classes = new Set([
      ...(instance?.getSymbol()?.declarations ?? []),
      ...members.map(({ parent }) => parent),
    ])
    const own = [...classes].filter((node) => this.project.isOwn(node))
    return this.project.assigns(own, field.getText())
  }

  #call(node: TypeScript.CallExpression, frame: Frame): Value | undefined {
    const { ts } = this.project
    const [first] = node.arguments
    const symbol = this.symbolOf(node.expression, frame)
    if (first && symbol?.name === 'defineConfig' && this.project.isFromLibrary(symbol)) {
      return this.valueOf(first, frame)
    }
    const passed = symbol?.valueDeclaration && frame.parameters.get(symbol.valueDeclaration)?.()
    // What a function that was passed in returns. If it is async, the compiler's type has to do.
    if (passed && !this.types.at(node).some(({ kind }) => kind === 'promise')) {
      return asDeclared(resultOf(passed), this.types.at(node))
    }
    if (!ts.isPropertyAccessExpression(node.expression) || !this.isThis(node.expression.expression)) {
      return undefined
    }
    const callee = this.project.functionOf(symbol)
    const inner = callee && !callee.asteriskToken ? this.enter(callee, node.arguments, frame) : undefined
    const method = this.#member(node.expression, frame)
    const result = method && resultOf(method)
    if (!callee || !inner) return result
    const returned = this.returnedBy(callee, inner)
    const isPromised = result?.every(({ kind }) => kind === 'promise')
    return isPromised ? result?.map((promise) => ({ ...promise, result: () => returned })) : returned
  }
}

/**
 * A traced value, with what the compiler knows at the place of its use: that it is not undefined there, and which
 * optional fields it may have.
 */
function asDeclared(traced: Value, declared: Value): Value {
  if (isUnknown(declared)) return traced
  const possible = declared.some(({ kind }) => kind === 'nothing') ? traced : present(traced)
  if (isUnknown(possible) || possible.length === 0) return declared
  const objects = declared.filter(({ kind }) => kind === 'object')
  return possible.map((type) => {
    if (type.kind !== 'object' || objects.includes(type)) return type
    const isDeclared = (name: string) => objects.some((object) => object.fieldNames().includes(name))
    const field = (name: string) =>
      type.field(name) ?? (isDeclared(name) ? fieldOf(objects, name) : undefined)
    return { ...type, field }
  })
}

function once(make: () => Value): () => Value {
  let value: Value | undefined
  return () => (value ??= make())
}
