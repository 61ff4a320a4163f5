import { scan } from '../forms/page/index.js'
import { factsOf } from './facts.js'
import { type Call, isCall, literalOf, type Node, walk } from './syntax-tree.js'
import type { Template } from './template.js'
import type { ViewSet } from './view-set.js'

const known = new WeakMap<Template, string[]>()

/**
 * Guess: a password control in the source of a view's own form is one that the person may be asked to fill in, even if this
 * drawing lacks it. It is for a control that only a model given to `reject()` reveals, which no drawing can foresee. It is
 * wrong for one that this visitor never gets, so it is used only where the schema can do without the field.
 */
export function passwordFieldsOf(view: string, { templates, engine }: ViewSet): string[] {
  const template = templates.get(view)
  if (!template) return []
  let names = known.get(template)
  if (!names) {
    const forms = nodesIn(withPartials(template.program, engine)).filter(
      (node) => isCallOf('formFor', node) && node.params.length === 0,
    )
    names = forms.flatMap((form) => withPartials(form, engine)).flatMap((root) => namesIn(root, engine))
    known.set(template, names)
  }
  return names
}

/** A partial that makes a password control may get its name as an argument, so each text that it is given counts. */
function namesIn(root: Node, engine: ViewSet['engine']): string[] {
  const given = nodesIn([root]).flatMap((node) => {
    if (node.type !== 'PartialStatement' && node.type !== 'PartialBlockStatement') return []
    const { params, hash } = node as Call
    const texts = [...params, ...(hash?.pairs.map(({ value }) => value) ?? [])].map(literalOf)
    const isUnnamed = withPartials(node, engine).flatMap(passwordControlsIn).includes(undefined)
    return isUnnamed || typeOf(node as Call) === 'password' ? texts : []
  })
  return [...passwordControlsIn(root), ...given].flatMap((name) => name ?? [])
}

/** Their names, with `undefined` for one that is computed. */
function passwordControlsIn(root: Node): (string | undefined)[] {
  const nodes = nodesIn([root])
  const html = nodes.map((node) =>
    node.type === 'ContentStatement' ? (node as hbs.AST.ContentStatement).value : '',
  )
  return [
    ...nodes.flatMap((node) =>
      isCallOf('inputFor', node) && typeOf(node) === 'password' ? [literalOf(node.params[0])] : [],
    ),
    ...scan(html.join('')).tags.flatMap(({ type, attributes }) =>
      type === 'password' ? [attributes.name || undefined] : [],
    ),
  ]
}

function withPartials(node: Node, engine: ViewSet['engine']): Node[] {
  const reached = new Set(engine.reachedFrom([factsOf(node)]))
  const partials = [...engine.partials.values()].filter(({ facts }) => reached.has(facts))
  return [node, ...partials.map(({ program }) => program)]
}

function nodesIn(roots: readonly Node[]): Node[] {
  const nodes: Node[] = []
  for (const root of roots) walk(root, (node) => void nodes.push(node))
  return nodes
}

function isCallOf(name: string, node: Node): node is Call {
  return isCall(node) && node.path.original === name
}

function typeOf({ hash }: Call): string | undefined {
  return literalOf(hash?.pairs.find(({ key }) => key === 'type')?.value)
}
