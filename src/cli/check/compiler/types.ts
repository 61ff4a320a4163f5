/** Turns the compiler's types into the checker's, as far as a template asks for them. */
import type TypeScript from 'typescript'
import {
  describeFields,
  fieldOf,
  listOf,
  literal,
  NOTHING,
  NUMBER,
  scalar,
  TEXT,
  type Type,
  UNKNOWN,
  type Value,
} from '../values.js'
import type { Project } from './project.js'

/** The last two stand for errors and regular expressions, whose types do not declare their `toString`. */
const SIGNS_OF_TEXT = ['toString', 'toHTML', '__@toPrimitive', 'stack', 'ignoreCase']

export class Types {
  readonly #values = new Map<TypeScript.Type, Value>()
  #aliases: Map<TypeScript.Type, string> | undefined

  constructor(
    private readonly project: Project,
    private readonly typeArguments: ReadonlyMap<TypeScript.Symbol, TypeScript.Type> = new Map(),
  ) {}

  /** The types as one command sees them: in `class Books extends Listing<Book>`, the base class's `Row` is `Book`. */
  seenBy(instance: TypeScript.Type): Types {
    const { checker } = this.project
    const typeArguments = new Map<TypeScript.Symbol, TypeScript.Type>()
    const classes = new Set([instance])
    for (const type of classes) {
      const { target = type } = type as Partial<TypeScript.TypeReference>
      if (type.isIntersection()) for (const member of type.types) classes.add(member)
      if (!target.isClassOrInterface()) continue
      for (const base of checker.getBaseTypes(target)) classes.add(base)
      for (const [index, { symbol }] of (target.typeParameters ?? []).entries()) {
        const argument = checker.getTypeArguments(type as TypeScript.TypeReference)[index]
        if (argument && argument.symbol !== symbol) typeArguments.set(symbol, argument)
      }
    }
    return typeArguments.size > 0 ? new Types(this.project, typeArguments) : this
  }

  at(node: TypeScript.Node): Value {
    return this.of(this.project.checker.getTypeAtLocation(node))
  }

  of(type: TypeScript.Type | undefined): Value {
    if (!type) return UNKNOWN
    let value = this.#values.get(type)
    if (!value) this.#values.set(type, (value = this.#convert(type)))
    return value
  }

  #convert(type: TypeScript.Type): Value {
    const { checker, ts } = this.project
    const is = (flags: TypeScript.TypeFlags) => (type.flags & flags) !== 0
    if (type.isUnion()) return type.types.flatMap((member) => this.of(member))
    if (is(ts.TypeFlags.Never)) return []
    if (is(ts.TypeFlags.TypeParameter)) return this.of(this.typeArguments.get(type.symbol))
    if (is(ts.TypeFlags.Undefined | ts.TypeFlags.Void)) return NOTHING
    if (is(ts.TypeFlags.Null)) return literal(null)
    if (type.isStringLiteral() || type.isNumberLiteral()) return literal(type.value)
    if (is(ts.TypeFlags.BooleanLiteral)) return literal(checker.typeToString(type) === 'true')
    if (is(ts.TypeFlags.StringLike)) return TEXT
    if (is(ts.TypeFlags.NumberLike | ts.TypeFlags.BigIntLike)) return NUMBER
    if (is(ts.TypeFlags.ESSymbolLike)) return [scalar('symbol')]
    if (type.isIntersection()) {
      // A branded text is a text, and what holds a type parameter may have any field.
      const other = type.types.find((member) => !(member.flags & ts.TypeFlags.Object))
      if (!other) return this.#structured(type)
      return other.flags & ts.TypeFlags.TypeParameter ? UNKNOWN : this.of(other)
    }
    return is(ts.TypeFlags.Object) ? this.#structured(type) : UNKNOWN
  }

  #structured(type: TypeScript.Type): Value {
    const { checker } = this.project
    const properties = new Map(checker.getPropertiesOfType(type).map((symbol) => [symbol.name, symbol]))
    const object = this.#object(type, properties)
    const signatures = [...type.getCallSignatures(), ...type.getConstructSignatures()]
    if (signatures.length > 0) {
      const result = () => signatures.flatMap((signature) => this.of(signature.getReturnType()))
      const parameters = () => signatures[0]?.parameters.map(({ name }) => name) ?? []
      return [{ ...object, kind: 'function', result, parameters }]
    }
    if (properties.has('then') && this.#isCallable(properties.get('then'))) {
      return [{ ...object, kind: 'promise', result: () => this.#awaited(type) }]
    }
    const element = type.getNumberIndexType()
    if (element && properties.has('length') && properties.has('join')) {
      const list = listOf(() => this.of(element))
      return [{ ...object, kind: 'list', items: () => list.items() }]
    }
    // The type `{}` takes any value, and an object that began as `{}` has been filled since.
    const isBare = properties.size === 0 && checker.getIndexInfosOfType(type).length === 0
    return isBare ? UNKNOWN : [object]
  }

  #object(type: TypeScript.Type, properties: Map<string, TypeScript.Symbol>): Type {
    const { checker } = this.project
    const fieldNames = () =>
      [...properties]
        .filter(([name, symbol]) => !/^(__@|#)/.test(name) && !this.#isMethod(symbol))
        .map(([name]) => name)
    const object: Type = {
      kind: 'object',
      isPrintable: SIGNS_OF_TEXT.some((name) => has(properties, name)),
      name: () => this.#nameOf(type) ?? describeFields(fieldNames()),
      fieldNames,
      field: (name) => {
        const symbol = properties.get(name)
        if (symbol) return this.#property(symbol)
        const indexed = this.#indexed(type, name)
        return indexed && [...this.of(indexed), ...NOTHING]
      },
      declarationOf: (name) => {
        const node = properties.get(name)?.declarations?.[0]
        return node && this.project.declarationOf(node)
      },
      heirs: () => this.project.heirsOf(type.getSymbol()).flatMap((heir) => this.of(heir)),
      inherits: (name) => this.#isMethod(properties.get(name)) || this.#isGetter(properties.get(name)),
      items: () => {
        if (has(properties, '__@iterator')) return this.#iterated(type, properties)
        const indexed = checker.getIndexInfosOfType(type).flatMap((info) => this.of(info.type))
        return [...indexed, ...fieldNames().flatMap((name) => fieldOf([object], name))]
      },
    }
    return object
  }

  #property(symbol: TypeScript.Symbol): Value {
    const value = this.of(this.project.checker.getTypeOfSymbol(symbol))
    if (!this.#isMethod(symbol)) return value
    return value.map((type) => (type.kind === 'function' ? { ...type, kind: 'method' } : type))
  }

  #indexed(type: TypeScript.Type, name: string): TypeScript.Type | undefined {
    const { checker, ts } = this.project
    const fits = ({ keyType }: TypeScript.IndexInfo) =>
      keyType.flags & ts.TypeFlags.NumberLike ? /^\d+$/.test(name) : true
    return checker.getIndexInfosOfType(type).find(fits)?.type
  }

  /** The result of `[Symbol.iterator]().next()`, while it is not done. */
  #iterated(type: TypeScript.Type, properties: Map<string, TypeScript.Symbol>): Value {
    const symbol = [...properties].find(([name]) => name.startsWith('__@iterator'))?.[1]
    const call = (value: Value) => value.flatMap((member) => member.result?.() ?? UNKNOWN)
    const iterator = symbol ? call(this.#property(symbol)) : this.of(type)
    const isLast = (step: Type) => step.field('done')?.every((done) => done.literal === true)
    const steps = call(fieldOf(iterator, 'next')).filter((step) => !isLast(step))
    return fieldOf(steps, 'value')
  }

  /** The first parameter of the function that `then` takes. */
  #awaited(type: TypeScript.Type): Value {
    const { checker } = this.project
    const firstParameter = (symbol: TypeScript.Symbol | undefined) =>
      symbol && checker.getTypeOfSymbol(symbol).getNonNullableType().getCallSignatures()[0]?.parameters[0]
    const resolved = firstParameter(firstParameter(type.getProperty('then')))
    return this.of(resolved && checker.getTypeOfSymbol(resolved))
  }

  #isCallable(symbol: TypeScript.Symbol | undefined): boolean {
    return symbol !== undefined && this.project.checker.getTypeOfSymbol(symbol).getCallSignatures().length > 0
  }

  /** An interface's method may well be a field of an object literal, so only classes and built-in types count. */
  #isMethod(symbol: TypeScript.Symbol | undefined): boolean {
    const { ts, program } = this.project
    const node = symbol?.declarations?.[0]
    if (!node) return false
    if (ts.isMethodDeclaration(node)) return ts.isClassLike(node.parent)
    return ts.isMethodSignature(node) && program.isSourceFileDefaultLibrary(node.getSourceFile())
  }

  #isGetter(symbol: TypeScript.Symbol | undefined): boolean {
    const { ts } = this.project
    const node = symbol?.declarations?.[0]
    return node !== undefined && ts.isGetAccessor(node) && ts.isClassLike(node.parent)
  }

  /** The project's own alias comes first, since the types that zod infers have lost theirs. */
  #nameOf(type: TypeScript.Type): string | undefined {
    const { checker, ts, sources } = this.project
    this.#aliases ??= new Map(
      sources
        .flatMap((source) => source.statements.filter(ts.isTypeAliasDeclaration))
        .filter((alias) => !alias.typeParameters)
        .map((alias) => [checker.getTypeAtLocation(alias.name), alias.name.text] as const)
        .reverse(),
    )
    if (type.getProperty('0') && type.getProperty('join')) {
      return checker.typeToString(type).replace(/\{.*\}/, '{ … }')
    }
    const element = type.getProperty('join') && type.getNumberIndexType()
    if (element) return `${this.#nameOf(element) ?? '{ … }'}[]`
    const written = this.#aliases.get(type) ?? checker.typeToString(type)
    return /^[\w$]+(<[^{]{1,40}>)?$/.test(written) ? written : undefined
  }
}

/** The compiler adds a number to the name of a property that is a symbol. */
function has(properties: Map<string, unknown>, name: string): boolean {
  if (!name.startsWith('__@')) return properties.has(name)
  return [...properties.keys()].some((key) => key.startsWith(name))
}
