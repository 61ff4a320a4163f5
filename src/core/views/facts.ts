import { hasArguments, isCall, literalOf, type Node, type Path, plainName, walk } from './syntax-tree.js'

export interface Mention {
  name: string
  line: number
}

export type FormTarget = 'any' | 'own' | { name: string }

/** What a template's source tells without running it. */
export interface Facts {
  /** `isOptional` is true for a partial block, which has its own content to fall back on. */
  partials: (Mention & { isOptional: boolean })[]
  inlinePartials: string[]
  /** Helper calls, each with its first argument where that is a string literal. */
  calls: (Mention & { subject?: string; node: Node })[]
  formTargets: FormTarget[]
  showsFlash: boolean
  /** It names a partial at run time, so any of them may be part of the page. */
  hasDynamicPartial: boolean
  /** It has decorators or partial blocks, which change what other templates' partials mean. */
  redefinesPartials: boolean
  /** It reads `../` or block parameters. */
  usesOuterScopes: boolean
}

export function factsOf(root: Node): Facts {
  const facts: Facts = {
    partials: [],
    inlinePartials: [],
    calls: [],
    formTargets: [],
    showsFlash: false,
    hasDynamicPartial: false,
    redefinesPartials: false,
    usesOuterScopes: false,
  }
  walk(root, (node, locals) => {
    const line = node.loc?.start.line
    facts.usesOuterScopes ||= locals.length > 0
    if (node.type === 'PathExpression') {
      const { data, parts, depth } = node as Path
      facts.showsFlash ||= data && parts[0] === 'flash'
      facts.usesOuterScopes ||= depth > 0
    } else if (node.type.startsWith('Decorator')) {
      facts.redefinesPartials = true
      facts.inlinePartials.push(literalOf((node as hbs.AST.Decorator).params[0]) ?? '')
    } else if (node.type.startsWith('Partial')) {
      const { name } = node as hbs.AST.PartialStatement
      const isOptional = node.type === 'PartialBlockStatement'
      if (name.type === 'SubExpression') facts.hasDynamicPartial = true
      else if (name.original === '@partial-block') facts.redefinesPartials = true
      else facts.partials.push({ name: String(name.original), line, isOptional })
      facts.redefinesPartials ||= isOptional
    } else if (isCall(node)) {
      const name = plainName(node, locals)
      const subject = literalOf(node.params[0])
      if (name === 'formFor')
        facts.formTargets.push(
          node.params.length === 0 ? 'own' : subject === undefined ? 'any' : { name: subject },
        )
      if (name && hasArguments(node)) facts.calls.push({ name, line, subject, node })
    }
  })
  return facts
}
