import Handlebars from 'handlebars'
import { lineAt } from '../base/files.js'
import { FrontError, messageOf } from '../base/front-error.js'
import { meansField } from './bare-names.js'
import { type Facts, factsOf } from './facts.js'
import { BUILT_IN_HELPERS } from './helpers.js'
import type { Helpers } from './rendering.js'
import { syntaxFaultsIn } from './syntax-faults.js'
import { hasArguments, isCall, plainName, type Program, walk } from './syntax-tree.js'

/** A parsed file of the views folder. */
export interface Template {
  readonly file: string
  readonly program: Program
  readonly facts: Facts
}

export function parseTemplate(
  source: string,
  file: string,
  isLayout: boolean,
  helpers: Helpers = BUILT_IN_HELPERS,
): Template {
  const program = parse(source, file)
  walk(program, (node, locals) => {
    if (!isCall(node) || hasArguments(node)) return
    const name = plainName(node, locals)
    if (isLayout && name === 'body' && node.escaped === false) {
      // The page goes in as data, so that a model's own `body` stays what it is.
      Object.assign(node.path, { data: true, original: '@body', parts: ['body'] })
    } else if (name && meansField(name, node.program !== undefined, helpers)) {
      node.path.original = `./${name}`
    }
  })
  return { file, program, facts: factsOf(program) }
}

function parse(source: string, file: string): Program {
  try {
    return Handlebars.parse(source)
  } catch (cause) {
    const [fault] = syntaxFaultsIn(source)
    const problem = fault?.problem ?? messageOf(cause)
    const line = fault ? lineAt(source, fault.offset) : (/on line (\d+)/.exec(problem)?.[1] ?? 1)
    throw new FrontError('FC_TEMPLATE_SYNTAX', `${file}:${line}: the template does not parse. ${problem}`)
  }
}
