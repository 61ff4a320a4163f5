import { scan } from '../forms/page/scan.js'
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
  if (!template || known.has(template)) return (template && known.get(template)) ?? []
  const withPartials = (node: Node): Node[] => {
    const reached = new Set(engine.reachedFrom([factsOf(node)]))
    return [
      node,
      ...[...engine.partials.values()].flatMap(({ facts, program }) => (reached.has(facts) ? program : [])),
    ]
  }
  const isCallOf = (name: string, node: Node): node is Call => isCall(node) && node.path.original === name
  const forms: Node[] = []
  for (const root of withPartials(template.program)) {
    walk(root, (node) => void (isCallOf('formFor', node) && node.params.length === 0 && forms.push(node)))
  }

  const names: (string | undefined)[] = []
  for (const root of forms.flatMap(withPartials)) {
    let html = ''
    walk(root, (node) => {
      if (node.type === 'ContentStatement') html += (node as hbs.AST.ContentStatement).value
      const type = isCallOf('inputFor', node) && node.hash?.pairs.find(({ key }) => key === 'type')
      if (type && literalOf(type.value) === 'password') names.push(literalOf(node.params[0]))
    })
    names.push(
      ...scan(html).tags.map(({ type, attributes }) => (type === 'password' ? attributes.name : undefined)),
    )
  }
  known.set(
    template,
    names.flatMap((name) => name ?? []),
  )
  return passwordFieldsOf(view, { templates, engine } as ViewSet)
}
