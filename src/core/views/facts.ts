import type { FormTarget } from '../forms/context.js'
import {
  type Call,
  hasArguments,
  isCall,
  literalOf,
  type Node,
  type Path,
  plainName,
  walk,
} from './syntax-tree.js'

interface Mention {
  name: string
  line: number
}

/** What a template's source tells without running it. */
export interface Facts {
  /** `isOptional` is true for a partial block, which has its own content to fall back on. */
  partials: (Mention & { isOptional: boolean })[]
  inlinePartials: string[]
  /** Helper calls, each with its first argument where that is a string literal. */
  calls: (Mention & { subject?: string; node: Node })[]
  /** The string literals that begin with a slash. Any of them may reach `asset`, perhaps through a partial. */
  paths: string[]
  formTargets: FormTarget[]
  showsFlash: boolean
  usesNonce: boolean
  usesDirection: boolean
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
    paths: [],
    formTargets: [],
    showsFlash: false,
    usesNonce: false,
    usesDirection: false,
    hasDynamicPartial: false,
    redefinesPartials: false,
    usesOuterScopes: false,
  }
  walk(root, (node, locals) => {
    facts.usesOuterScopes ||= locals.length > 0
    if (node.type === 'PathExpression') {
      const { data, parts, depth } = node as Path
      facts.showsFlash ||= data && parts[0] === 'flash'
      facts.usesNonce ||= data && parts[0] === 'nonce'
      facts.usesDirection ||= data && parts[0] === 'direction'
      facts.usesOuterScopes ||= depth > 0
    } else if (node.type === 'StringLiteral') {
      const { value } = node as hbs.AST.StringLiteral
      if (value.startsWith('/')) facts.paths.push(value)
    } else if (node.type.startsWith('Decorator')) {
      facts.redefinesPartials = true
      facts.inlinePartials.push(literalOf((node as hbs.AST.Decorator).params[0]) ?? '')
    } else if (node.type.startsWith('Partial')) {
      notePartial(facts, node)
    } else if (isCall(node)) {
      noteCall(facts, node, plainName(node, locals))
    }
  })
  return facts
}

function notePartial(facts: Facts, node: Node): void {
  const { name } = node as hbs.AST.PartialStatement
  const isOptional = node.type === 'PartialBlockStatement'
  if (name.type === 'SubExpression') facts.hasDynamicPartial = true
  else if (name.original === '@partial-block') facts.redefinesPartials = true
  else facts.partials.push({ name: String(name.original), line: node.loc.start.line, isOptional })
  facts.redefinesPartials ||= isOptional
}

function noteCall(facts: Facts, node: Call, name: string | undefined): void {
  const subject = literalOf(node.params[0])
  if (name && hasArguments(node)) facts.calls.push({ name, line: node.loc.start.line, subject, node })
  if (name !== 'formFor' && !(name === 'buttonFor' && node.params.length > 0)) return
  if (node.params.length === 0) facts.formTargets.push('own')
  else facts.formTargets.push(subject === undefined ? 'any' : { name: subject })
}
