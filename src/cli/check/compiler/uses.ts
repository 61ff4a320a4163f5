import type TypeScript from 'typescript'
import { fieldNamesOf, type Value } from '../values.js'
import { type Expressions, TOP_LEVEL } from './expressions.js'
import type { Project } from './project.js'

/** The objects through which a helper reaches the template's model and data variables. */
const HELPERS_CONTEXT = /(^|\.)(this|root|data)$/

/** What any code, an interceptor's above all, does with the request's state, path variables, models and other objects. */
export class Uses {
  readonly assignedState: [name: string, value: Value][] = []
  readonly readParams = new Set<string>()
  readonly addedFields = new Set<string>()
  hasAssigningHelper = false
  addedToModels: Set<string> | undefined

  constructor(
    private readonly project: Project,
    private readonly expressions: Expressions,
  ) {}

  note(node: TypeScript.Node): void {
    const { ts } = this.project
    const target = this.project.assignedBy(node)
    if (target) this.#noteAssignment(target)
    if (ts.isCallExpression(node)) this.#noteObjectAssign(node)
    if (!ts.isIdentifier(node)) return
    // `context.state` and a destructured `state` are used alike.
    const isMember = ts.isPropertyAccessExpression(node.parent) && node.parent.name === node
    const holder = isMember ? node.parent : node
    if (node.text === 'state') this.#noteState(holder)
    if (node.text === 'params') this.#noteParams(holder)
    if (node.text === 'model' && this.#isOutcomesModel(node)) this.#noteModel(node)
  }

  #noteAssignment(target: TypeScript.Expression): void {
    const { ts } = this.project
    if (ts.isPropertyAccessExpression(target)) this.#noteAdded(target.expression, [target.name.text])
    if (!ts.isElementAccessExpression(target)) return
    const key = target.argumentExpression
    this.#noteAdded(target.expression, ts.isStringLiteralLike(key) ? [key.text] : [])
  }

  #noteObjectAssign({ expression, arguments: [owner, ...sources] }: TypeScript.CallExpression): void {
    const { ts } = this.project
    const isAssign = ts.isPropertyAccessExpression(expression) && expression.getText() === 'Object.assign'
    if (!isAssign || !owner || ts.isObjectLiteralExpression(owner)) return
    this.#noteAdded(owner, fieldNamesOf(sources.flatMap((node) => this.expressions.valueOf(node, TOP_LEVEL))))
  }

  /** `names` is empty where they are computed. */
  #noteAdded(owner: TypeScript.Expression, names: readonly string[]): void {
    if (names.length === 0) {
      this.hasAssigningHelper ||= HELPERS_CONTEXT.test(owner.getText())
      return
    }
    const { ts, checker } = this.project
    // `addedToModels` has these, and gives them only to the pages that such code can reach.
    const member = ts.isPropertyAccessExpression(owner) ? owner.name : undefined
    if (member?.text === 'model' && this.#isOutcomesModel(member)) return
    const type = checker.getTypeAtLocation(owner).getNonNullableType()
    // What goes into the request's state is in no model.
    if (this.project.isFromLibrary(type.getSymbol())) return
    for (const name of names) if (!type.getProperty(name)) this.addedFields.add(name)
  }

  #noteState(holder: TypeScript.Node): void {
    const { ts, checker } = this.project
    const field = holder.parent
    const assignment = field.parent
    if (!ts.isPropertyAccessExpression(field) || !ts.isBinaryExpression(assignment)) return
    if (this.project.assignedBy(assignment) !== field) return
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

  #isOutcomesModel(node: TypeScript.MemberName): boolean {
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
