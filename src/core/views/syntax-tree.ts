export type Program = hbs.AST.Program
export type Node = hbs.AST.Node
export type Path = hbs.AST.PathExpression
/** A mustache, a block or a sub-expression. */
export type Call = Node & {
  path: Path
  params: Node[]
  hash?: hbs.AST.Hash
  program?: Program
  escaped?: boolean
}

const CALLS = ['MustacheStatement', 'BlockStatement', 'SubExpression']
const BRANCHES = ['body', 'path', 'name', 'params', 'hash', 'pairs', 'value', 'program', 'inverse']

/** Visits each node, parents first, with the block parameters that are in scope there. */
export function walk(
  node: Node,
  visit: (node: Node, locals: readonly string[]) => void,
  locals: readonly string[] = [],
): void {
  const { blockParams } = node as Partial<Program>
  const inner = blockParams ? [...locals, ...blockParams] : locals
  visit(node, inner)
  for (const branch of BRANCHES) {
    const child = (node as unknown as Record<string, unknown>)[branch]
    if (Array.isArray(child)) for (const item of child) walk(item as Node, visit, inner)
    else if (typeof child === 'object' && child) walk(child as Node, visit, inner)
  }
}

export function isCall(node: Node): node is Call {
  return CALLS.includes(node.type)
}

export function hasArguments(call: Call): boolean {
  return call.params.length > 0 || call.hash !== undefined || call.type === 'SubExpression'
}

/** The name by which a call could mean a helper: `t`, but not `this.t`, `@t` or a block parameter. */
export function plainName({ path }: Call, locals: readonly string[]): string | undefined {
  const isPlain = path.type === 'PathExpression' && path.parts.length === 1 && path.original === path.parts[0]
  return isPlain && !locals.includes(path.original) ? path.original : undefined
}

export function literalOf(node: Node | undefined): string | undefined {
  return node?.type === 'StringLiteral' ? (node as hbs.AST.StringLiteral).value : undefined
}
