import type TypeScript from 'typescript'
import type { Value } from '../values.js'
import { type Expressions, TOP_LEVEL } from './expressions.js'
import type { Project } from './project.js'

/** What any code, an interceptor's above all, does with the request's state, path variables and models. */
export class Uses {
  readonly assignedState: [name: string, value: Value][] = []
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
    this.assignedState.push([field.name.text, this.expressions.valueOf(assignment.right, TOP_LEVEL)])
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
