import Handlebars from 'handlebars'
import { FrontError, messageOf } from '../base/front-error.js'
import { type Facts, factsOf } from './facts.js'
import { BUILT_IN_HELPERS } from './helpers.js'
import { hasArguments, isCall, plainName, type Program, walk } from './syntax-tree.js'

/** A parsed file of the views folder. */
export interface Template {
  readonly file: string
  readonly program: Program
  readonly facts: Facts
}

const BLOCK_HELPERS = ['if', 'unless', 'each', 'with', 'formFor']
const BUILT_IN_NAMES = new Set([
  ...Object.keys(BUILT_IN_HELPERS),
  ...BLOCK_HELPERS,
  'log',
  'lookup',
  'helperMissing',
  'blockHelperMissing',
])

export function parseTemplate(source: string, file: string, isLayout: boolean, ownHelpers: object): Template {
  const program = parse(source, file)
  // An application's own `asset` may be older than ours, and take no argument.
  const isBuiltIn = (name: string) => BUILT_IN_NAMES.has(name) && !(name === 'asset' && name in ownHelpers)
  walk(program, (node, locals) => {
    if (!isCall(node) || hasArguments(node)) return
    const name = plainName(node, locals)
    if (isLayout && name === 'body' && node.escaped === false) {
      // The page goes in as data, so that a model's own `body` stays what it is.
      Object.assign(node.path, { data: true, original: '@body', parts: ['body'] })
    } else if (name && isBuiltIn(name) && !(node.program && BLOCK_HELPERS.includes(name))) {
      // No built-in helper is of use without arguments, so `{{t}}` or `{{log}}` means the model's field.
      node.path.original = `./${name}`
    }
  })
  return { file, program, facts: factsOf(program) }
}

function parse(source: string, file: string): Program {
  try {
    return Handlebars.parse(source)
  } catch (cause) {
    const message = messageOf(cause)
    const line = (cause as { lineNumber?: number }).lineNumber ?? /on line (\d+)/.exec(message)?.[1] ?? 1
    throw new FrontError('FC_TEMPLATE_SYNTAX', `${file}:${line}: the template does not parse. ${message}`)
  }
}
