import { realpathSync } from 'node:fs'
import { dirname } from 'node:path'
import type TypeScript from 'typescript'
import { isInside, shown } from '../../../core/base/files.js'
import type { Place } from '../findings.js'
import type { Declaration } from '../values.js'
import { NoTypes, type Ts } from './program.js'

/** One program, and the questions about its symbols that the other files of this folder share. */
export class Project {
  readonly checker: TypeScript.TypeChecker
  /** The application's own files. */
  readonly sources: readonly TypeScript.SourceFile[]
  readonly #library: TypeScript.SourceFile
  readonly #root: string
  readonly #heirs = new Map<TypeScript.Symbol | undefined, TypeScript.Type[]>()

  constructor(
    readonly ts: Ts,
    readonly program: TypeScript.Program,
    root: string,
    importer: string,
  ) {
    const options = program.getCompilerOptions()
    const mode = ts.ModuleKind.ESNext
    const found = ts.resolveModuleName('front-command', importer, options, ts.sys, undefined, undefined, mode)
    const library = program.getSourceFile(found.resolvedModule?.resolvedFileName ?? '')
    if (!library) throw new NoTypes('TypeScript does not find the types of front-command.')
    this.#library = library
    this.#root = realpathSync.native(root)
    this.checker = program.getTypeChecker()
    this.sources = program.getSourceFiles().filter((source) => this.isOwn(source))
  }

  isOwn(node: TypeScript.Node): boolean {
    const source = node.getSourceFile()
    return !source.isDeclarationFile && !source.fileName.includes('/node_modules/')
  }

  /** Whether front-command declares it, so that an application's own `forward` is not taken for the library's. */
  isFromLibrary(symbol: TypeScript.Symbol | undefined): boolean {
    const folder = dirname(this.#library.fileName)
    return symbol?.declarations?.some((node) => isInside(folder, node.getSourceFile().fileName)) ?? false
  }

  /** One of the package's exported interfaces. */
  libraryType(name: string): TypeScript.Type | undefined {
    const symbol = this.exportOf(this.#library, name)
    return symbol && this.checker.getDeclaredTypeOfSymbol(symbol)
  }

  exportOf(source: TypeScript.SourceFile, name: string): TypeScript.Symbol | undefined {
    const module = this.checker.getSymbolAtLocation(source)
    return this.#unaliased(module && this.checker.tryGetMemberInModuleExports(name, module))
  }

  /** What a name stands for, through imports. */
  symbolAt(node: TypeScript.Node): TypeScript.Symbol | undefined {
    const { ts, checker } = this
    return this.#unaliased(
      ts.isShorthandPropertyAssignment(node.parent)
        ? checker.getShorthandAssignmentValueSymbol(node.parent)
        : checker.getSymbolAtLocation(node),
    )
  }

  /** The application's function that a symbol stands for, be it a method, a function or a field that holds one. */
  functionOf(symbol: TypeScript.Symbol | undefined): TypeScript.FunctionLikeDeclaration | undefined {
    const { ts } = this
    for (const declaration of symbol?.declarations ?? []) {
      const holdsValue = ts.isVariableDeclaration(declaration) || ts.isPropertyDeclaration(declaration)
      const node = holdsValue ? declaration.initializer : declaration
      if (node && ts.isFunctionLike(node) && 'body' in node && node.body && this.isOwn(node)) return node
    }
  }

  /** What a node assigns to, if it is an assignment. */
  assignedBy(node: TypeScript.Node): TypeScript.Expression | undefined {
    const { isBinaryExpression, SyntaxKind } = this.ts
    if (!isBinaryExpression(node)) return undefined
    const { kind } = node.operatorToken
    return kind >= SyntaxKind.FirstAssignment && kind <= SyntaxKind.LastAssignment ? node.left : undefined
  }

  /** Whether anything within these nodes assigns to what is written as `target`, such as `this.view`. */
  assigns(nodes: Iterable<TypeScript.Node>, target: string): boolean {
    let isAssigned = false
    for (const node of nodes) {
      this.walk(node, (inner) => (isAssigned ||= this.assignedBy(inner)?.getText() === target))
    }
    return isAssigned
  }

  /** The application's classes and interfaces that extend or implement this one, directly or not. */
  heirsOf(symbol: TypeScript.Symbol | undefined): TypeScript.Type[] {
    const known = this.#heirs.get(symbol)
    if (known) return known
    const { ts, checker } = this
    const declarations = this.sources
      .flatMap(({ statements }) => [...statements])
      .filter((node) => ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node))
    const heirs = new Set<TypeScript.Type>()
    const family = new Set(symbol && [symbol])
    for (const ancestor of family) {
      for (const declaration of declarations) {
        const bases = declaration.heritageClauses?.flatMap(({ types }) => [...types]) ?? []
        if (!bases.some(({ expression }) => this.symbolAt(expression) === ancestor)) continue
        const heir = checker.getTypeAtLocation(declaration)
        heirs.add(heir)
        family.add(heir.symbol)
      }
    }
    this.#heirs.set(symbol, [...heirs])
    return [...heirs]
  }

  /** Of a text, the place is within its quotes. */
  placeOf(node: TypeScript.Node): Place {
    const source = node.getSourceFile()
    const quote = this.ts.isStringLiteralLike(node) ? 1 : 0
    const start = positionIn(source, node.getStart() + quote)
    const isOpen = (node as Partial<TypeScript.StringLiteral>).isUnterminated
    const end = positionIn(source, node.getEnd() - (isOpen ? 0 : quote))
    return {
      file: shown(this.#root, source.fileName),
      line: start.line + 1,
      column: start.character + 1,
      endColumn: end.line === start.line ? end.character + 1 : undefined,
    }
  }

  /** The comment is read from the text, since the parser is told to skip doc comments. */
  declarationOf(node: TypeScript.Declaration): Declaration {
    const comment = /\/\*\*((?:(?!\*\/)[^])*)\*\/\s*$/.exec(
      node.getFullText().slice(0, node.getLeadingTriviaWidth()),
    )?.[1]
    return {
      place: this.placeOf(this.ts.getNameOfDeclaration(node) ?? node),
      comment: comment?.replace(/^[ \t]*\* ?/gm, '').trim(),
    }
  }

  /** Visits a node and all below it. */
  walk(node: TypeScript.Node, visit: (node: TypeScript.Node) => void): void {
    visit(node)
    this.ts.forEachChild(node, (child) => this.walk(child, visit))
  }

  #unaliased(symbol: TypeScript.Symbol | undefined): TypeScript.Symbol | undefined {
    return symbol && symbol.flags & this.ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol
  }
}

const hasSeparators = new WeakMap<TypeScript.SourceFile, boolean>()

/** TypeScript also ends a line at U+2028 and U+2029, and editors do not. */
function positionIn(source: TypeScript.SourceFile, offset: number): TypeScript.LineAndCharacter {
  if (!hasSeparators.has(source)) hasSeparators.set(source, /[\u2028\u2029]/.test(source.text))
  if (!hasSeparators.get(source)) return source.getLineAndCharacterOfPosition(offset)
  const lines = source.text.slice(0, offset).split(/\r\n?|\n/)
  return { line: lines.length - 1, character: lines.at(-1)?.length ?? 0 }
}
