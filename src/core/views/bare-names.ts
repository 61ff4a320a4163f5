/** What `{{t}}` or `{{currentUrl}}` means, without arguments: the model's field if it has one, else a helper that needs none. */
import Handlebars from 'handlebars'
import { BUILT_IN_HELPERS } from './helpers.js'
import type { HelperOptions, Helpers } from './rendering.js'

const BLOCK_HELPERS = ['if', 'unless', 'each', 'with', 'formFor']
const BUILT_IN_NAMES = new Set([
  ...Object.keys(BUILT_IN_HELPERS),
  ...BLOCK_HELPERS,
  'log',
  'lookup',
  'helperMissing',
  'blockHelperMissing',
])

/** An application's helper by one of these names is older than ours, and has always won over the model. */
const ALWAYS_THE_APPLICATIONS = [
  'absoluteUrl',
  'can',
  'asset',
  'buttonFor',
  'rowsFor',
  'addRow',
  'removeRow',
  'refreshForm',
]

/** Whether the helper by this built-in name may be of use without arguments. An application's own always may. */
const needsNoArguments = (name: string, helpers: Helpers) =>
  ['currentUrl', 'removeRow', 'refreshForm'].includes(name) || isApplications(name, helpers)

const isApplications = (name: string, helpers: Helpers) =>
  Object.hasOwn(helpers, name) && helpers[name] !== (BUILT_IN_HELPERS as Helpers)[name]

/** Whether a name without arguments can only mean the model's field. */
export function meansField(name: string, isBlock: boolean, helpers: Helpers): boolean {
  return (
    BUILT_IN_NAMES.has(name) && !(isBlock && BLOCK_HELPERS.includes(name)) && !needsNoArguments(name, helpers)
  )
}

/** The other names can mean either, so their helpers look at the model first. */
export function yieldingToFields(helpers: Helpers): Helpers {
  const yields = (name: string) =>
    BUILT_IN_NAMES.has(name) &&
    needsNoArguments(name, helpers) &&
    !(ALWAYS_THE_APPLICATIONS.includes(name) && isApplications(name, helpers))
  return Object.fromEntries(
    Object.entries(helpers).map(([name, helper]) => [name, yields(name) ? yielding(name, helper) : helper]),
  )
}

function yielding(name: string, helper: Helpers[string]): Helpers[string] {
  return function (this: Record<string, unknown>, ...args: never[]): unknown {
    const options = args.at(-1) as unknown as HelperOptions
    const isBare = args.length === 1 && Object.keys(options.hash).length === 0
    const isField = isBare && name in Object(this) && !(options.fn && BLOCK_HELPERS.includes(name))
    if (!isField) return helper.apply(this, args)
    const found = options.lookupProperty(this, name)
    const value: unknown = typeof found === 'function' ? found.call(this) : found
    return options.fn ? Handlebars.helpers.blockHelperMissing?.call(this, value, options) : value
  }
}
