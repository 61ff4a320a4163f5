/** Finds the calls of the `render` and `urlFor` that services get, which they may keep under any name. */
import type TypeScript from 'typescript'
import type { Project } from './project.js'

const TOOLS = new Map<string | undefined, 'render' | 'absoluteUrl'>([
  ['Render', 'render'],
  ['UrlFor', 'absoluteUrl'],
])
/** As in `draw: Render`, `draw = tools.render` and `{ render: draw }`. */
const OTHER_NAME =
  /([#\w$]+)[?!]?\s*[:=]\s*(?:[\w$]+\.)*(?:Render|UrlFor|ServiceTools|render|urlFor)\b|\b(?:render|urlFor)\s*:\s*([\w$]+)/g

export class ServiceCalls {
  /** Asking for the type of everything that is called would take as long as `tsc`, so the text gives the candidates. */
  readonly #names = new Set(['render', 'urlFor'])
  /** The functions that render a view which their caller names, as a mailer's `send(view, model)` does. */
  readonly #wrappers = new Map<TypeScript.Node, TypeScript.CallExpression[]>()
  readonly #wrapperNames = new Set<string | undefined>()
  readonly #wrapped = new Set<TypeScript.Node>()

  constructor(private readonly project: Project) {
    const sources = project.sources.filter(({ text }) => /render|urlFor/i.test(text))
    for (const { text } of sources) {
      for (const [, held, renamed] of text.matchAll(OTHER_NAME)) this.#names.add(held ?? renamed ?? '')
    }
    for (const source of sources) project.walk(source, (node) => this.#noteWrapped(node))
  }

  toolOf(node: TypeScript.Node): 'render' | 'absoluteUrl' | undefined {
    const { project } = this
    if (!project.ts.isCallExpression(node) || !this.#names.has(this.#calledName(node) ?? '')) return undefined
    const { aliasSymbol } = project.checker.getTypeAtLocation(node.expression).getNonNullableType()
    return project.isFromLibrary(aliasSymbol) ? TOOLS.get(aliasSymbol?.name) : undefined
  }

  /** Whether it is read once for each call of the function around it, and so not by itself. */
  isWrapped(node: TypeScript.Node): boolean {
    return this.#wrapped.has(node)
  }

  /** If the call is of a wrapper, that function and the calls of `render` in it. */
  wrapperOf(node: TypeScript.CallExpression) {
    if (!this.#wrapperNames.has(this.#calledName(node))) return undefined
    const callee = this.project.functionOf(this.project.symbolAt(node.expression))
    const calls = callee && this.#wrappers.get(callee)
    return calls && { callee, calls }
  }

  #calledName({ expression }: TypeScript.CallExpression): string | undefined {
    const { ts } = this.project
    const name = ts.isPropertyAccessExpression(expression) ? expression.name : expression
    return ts.isMemberName(name) ? name.text : undefined
  }

  #noteWrapped(node: TypeScript.Node): void {
    const { project } = this
    const { ts } = project
    const [view] = ts.isCallExpression(node) ? node.arguments : []
    if (!view || ts.isStringLiteralLike(view) || this.toolOf(node) !== 'render') return
    project.walk(view, (part) => {
      const declaration = ts.isIdentifier(part) ? project.symbolAt(part)?.valueDeclaration : undefined
      const parameter =
        declaration &&
        ts.findAncestor(declaration, (one) => ts.isParameter(one) || (ts.isFunctionLike(one) && 'quit'))
      const wrapper = parameter?.parent
      // A function without a name of its own is called by others than the source shows.
      const isNamed = wrapper && (ts.isFunctionDeclaration(wrapper) || ts.isMethodDeclaration(wrapper))
      if (!isNamed || !wrapper.name || this.#wrapped.has(node)) return
      this.#wrapped.add(node)
      this.#wrapperNames.add(wrapper.name.getText())
      this.#wrappers.set(wrapper, [...(this.#wrappers.get(wrapper) ?? []), node as TypeScript.CallExpression])
    })
  }
}
