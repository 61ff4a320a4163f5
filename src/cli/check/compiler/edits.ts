/** Most edits are to methods, types or functions that the options do not use. What was loaded then still holds. */
import { resolve } from 'node:path'
import type TypeScript from 'typescript'
import { withLineFeeds } from '../unsaved.js'
import type { Ts } from './program.js'

type Source = TypeScript.SourceFile
type Statement = TypeScript.Statement

/** Compares the program, which has the editor's texts, with the saved files, statement by statement. */
export class Edits {
  readonly #savedStatements = new Map<Source, readonly Statement[]>()

  constructor(
    private readonly ts: Ts,
    private readonly program: TypeScript.Program,
    /** The saved text of each edited file. */
    private readonly saved: ReadonlyMap<string, string | undefined>,
  ) {}

  /** `entry` is a command or the config, and `edited` are the edited files that it loads. */
  mayChangeOptions(entry: string, edited: readonly string[]): boolean {
    const source = this.program.getSourceFile(entry)
    const exported = source?.statements.find((statement) => this.#isDefaultExport(statement))
    if (!exported || edited.some((path) => this.#hasOtherEffects(path))) return true
    const reached = new Set([exported])
    for (const statement of reached) {
      const used = this.#declarationsUsedBy(statement, statement === exported)
      if (!used || !this.#isSaved(statement, statement === exported)) return true
      const effects = statement.getSourceFile().statements.filter((one) => this.#isEffect(one))
      for (const next of [...used, ...effects]) reached.add(next)
    }
    return false
  }

  parses(path: string): boolean {
    const source = this.program.getSourceFile(path)
    return source !== undefined && this.program.getSyntacticDiagnostics(source).length === 0
  }

  /** Whether it may do something else as it loads. What is half typed may look so, and does nothing. */
  #hasOtherEffects(path: string): boolean {
    const source = this.program.getSourceFile(path)
    if (!source || path.endsWith('.json')) return true
    if (!this.parses(path)) return false
    const effectsOf = (statements: readonly Statement[]) =>
      statements.flatMap((one) => (this.#isEffect(one) ? this.#textOf(one, false) : [])).join('\n')
    return effectsOf(source.statements) !== effectsOf(this.#savedStatementsOf(source))
  }

  #isSaved(statement: Statement, isEntry: boolean): boolean {
    const source = statement.getSourceFile()
    if (!this.saved.has(resolve(source.fileName))) return true
    const text = this.#textOf(statement, isEntry)
    return this.#savedStatementsOf(source).some((one) => this.#textOf(one, isEntry) === text)
  }

  /** The statements of the application that declare the names in this one. Undefined if a name leads nowhere. */
  #declarationsUsedBy(statement: Statement, isEntry: boolean): Statement[] | undefined {
    const { ts } = this
    // The name that an import binds has been followed already, and its other names do not matter.
    if (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)) return []
    const checker = this.program.getTypeChecker()
    const declarations: TypeScript.Node[] = []
    const leadsNowhere = (node: TypeScript.Node): boolean | undefined => {
      const isType = ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)
      if (isType || (isEntry && this.#runsLater(node))) return false
      const isShorthand = ts.isShorthandPropertyAssignment(node.parent)
      const { name, propertyName, label } = node.parent as Partial<
        Record<'name' | 'propertyName' | 'label', unknown>
      >
      if (!ts.isIdentifier(node) || (!isShorthand && [name, propertyName, label].includes(node))) {
        return ts.forEachChild(node, leadsNowhere)
      }
      let symbol = isShorthand
        ? checker.getShorthandAssignmentValueSymbol(node.parent)
        : checker.getSymbolAtLocation(node)
      // Imports may go round in a circle.
      const seen = new Set<TypeScript.Symbol>()
      while (symbol && !seen.has(symbol)) {
        seen.add(symbol)
        declarations.push(...(symbol.declarations ?? []))
        if (!(symbol.flags & ts.SymbolFlags.Alias)) return !symbol.declarations && node.text !== 'undefined'
        symbol = checker.getImmediateAliasedSymbol(symbol)
      }
      return true
    }
    if (ts.forEachChild(statement, leadsNowhere)) return undefined
    return declarations
      .filter((node) => !node.getSourceFile().isDeclarationFile)
      .flatMap((node) =>
        ts.isSourceFile(node)
          ? [...node.statements]
          : (ts.findAncestor(node, ({ parent }) => ts.isSourceFile(parent)) as Statement),
      )
  }

  /** The body of a method, or of a function that is given as an option, such as `load` or `services`. */
  #runsLater(node: TypeScript.Node): boolean {
    const { ts } = this
    const holder = node.parent
    if (!ts.isFunctionLike(holder) || !('body' in holder) || holder.body !== node) return false
    if (ts.isClassElement(holder) && ts.isClassLike(holder.parent)) {
      return !(ts.getCombinedModifierFlags(holder) & ts.ModifierFlags.Static)
    }
    return ts.isMethodDeclaration(holder) || ts.isPropertyAssignment(holder.parent)
  }

  /** Of a command, without the bodies that run later. The check reads the source of the config's functions. */
  #textOf(statement: Statement, isEntry: boolean): string {
    const { text } = statement.getSourceFile()
    let [kept, from] = ['', statement.getStart()]
    const visit = (node: TypeScript.Node): void => {
      if (!this.#runsLater(node)) return this.ts.forEachChild(node, visit)
      kept += text.slice(from, node.getStart())
      from = node.end
    }
    if (isEntry && this.ts.isClassDeclaration(statement)) visit(statement)
    return withLineFeeds(kept + text.slice(from, statement.end))
  }

  #savedStatementsOf(source: Source): readonly Statement[] {
    const { ts } = this
    let statements = this.#savedStatements.get(source)
    if (!statements) {
      const text = this.saved.get(resolve(source.fileName)) ?? ''
      statements = ts.createSourceFile(source.fileName, text, ts.ScriptTarget.Latest, true).statements
      this.#savedStatements.set(source, statements)
    }
    return statements
  }

  #isDefaultExport(statement: Statement): boolean {
    const { ts } = this
    const isDefault =
      ts.isClassDeclaration(statement) && ts.getCombinedModifierFlags(statement) & ts.ModifierFlags.Default
    return ts.isExportAssignment(statement) || Boolean(isDefault)
  }

  /** A statement that declares nothing, and is there for what it does. */
  #isEffect(statement: Statement): boolean {
    const { ts } = this
    if (ts.isImportDeclaration(statement)) return !statement.importClause
    return ![
      ts.isVariableStatement,
      ts.isFunctionDeclaration,
      ts.isClassDeclaration,
      ts.isEnumDeclaration,
      ts.isInterfaceDeclaration,
      ts.isTypeAliasDeclaration,
      ts.isModuleDeclaration,
      ts.isExportDeclaration,
      ts.isExportAssignment,
    ].some((declares) => declares(statement))
  }
}
