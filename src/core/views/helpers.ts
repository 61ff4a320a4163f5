import Handlebars from 'handlebars'
import { FrontError } from '../base/front-error.js'
import type { Command } from '../commands/command.js'
import { canUse, whyCannotAsk } from '../commands/permissions.js'
import { fullAddress, queryString } from '../commands/url-for.js'
import { zoneToShow } from '../i18n/dates.js'
import { noFields } from '../http/url-encoded.js'
import {
  addRow,
  buttonFor,
  errorsFor,
  formFor,
  inputFor,
  refreshForm,
  removeRow,
  rowsFor,
} from '../forms/page/index.js'
import type { HelperOptions } from './rendering.js'

type Comparable = number | string

/** Handlebars builds a hash back to front. */
const inWrittenOrder = (hash: object) => Object.fromEntries(Object.entries(hash).reverse())

/** The object may be a whole record, most of which does not belong in an address. */
function fieldsFor(command: Command | undefined, record: object): object {
  if (!command) return record
  const isTyped = command.form && command.form.method !== 'GET'
  const isWanted = (key: string) =>
    command.variables.includes(key) || (!isTyped && command.input?.fields.has(key))
  const fields: Record<string, unknown> = {}
  for (const key of Object.keys(record)) if (isWanted(key)) fields[key] = (record as typeof fields)[key]
  return fields
}

/** Works as `(eq a b)` and as `{{#eq a b}}…{{else}}…{{/eq}}`. */
function condition(holds: (...values: Comparable[]) => boolean) {
  return function (this: unknown, ...args: unknown[]): boolean | string {
    const { fn, inverse } = args.pop() as HelperOptions
    const result = holds(...(args as Comparable[]))
    return fn && inverse ? (result ? fn : inverse)(this) : result
  }
}

/** As `{{#if}}` takes a value. */
export const isTrue = (value: unknown) => (Array.isArray(value) ? value.length > 0 : Boolean(value))
const isMissing = (value: unknown) => value === undefined || value === null || value === ''

/** `{{urlFor "ShowBook" id=id}}`, `{{urlFor "Search" @input page=2}}` or `{{urlFor "/app.css"}}`. */
function urlFor(name: string, second: object | undefined, third?: HelperOptions): string {
  const { hash, data } = third ?? (second as HelperOptions)
  const named = Object.keys(hash).length > 1 ? inWrittenOrder(hash) : hash
  const { context } = data._rendering
  return context.urlFor(
    name,
    third ? { ...fieldsFor(context.commands.find(name), second ?? {}), ...named } : named,
  )
}

/** For compatibility: a model's function by this name wins over a helper that a later release added. */
function unlessModelHas(name: string, helper: (this: unknown, ...args: never[]) => unknown) {
  return function (this: unknown, ...args: unknown[]): unknown {
    const modelsOwn = this && (args.at(-1) as HelperOptions).lookupProperty(this, name)
    return (typeof modelsOwn === 'function' ? modelsOwn : helper).apply(this, args)
  }
}

export const BUILT_IN_HELPERS = {
  urlFor,

  /** `urlFor` with the config's `origin` in front, for a feed or a mail. */
  absoluteUrl: unlessModelHas('absoluteUrl', (...args: Parameters<typeof urlFor>) => {
    const { context } = (args.at(-1) as HelperOptions).data._rendering
    return fullAddress(urlFor(...args), context.commands.find(args[0]), context)
  }),

  /** `{{asset "/app.css"}}`: an address that changes with the file's content, so that browsers keep the file. */
  asset: unlessModelHas('asset', (...args: unknown[]) => {
    const { context } = (args.at(-1) as HelperOptions).data._rendering
    return context.urlFor(
      context.registry.assets.addressOf(String(args[0]), `A view of ${context.running.label}`),
    )
  }),

  /** `{{#if (can "EditBook" book)}}`, or as a block: whether this user would pass that command's `access` and `allow`. */
  can: unlessModelHas('can', function (this: unknown, ...args: unknown[]) {
    const { fn, inverse, hash, data } = args.pop() as HelperOptions
    const { context } = data._rendering
    const { commands, running } = context
    const command = commands.get(String(args[0]), 'can')
    const obstacle = whyCannotAsk(command, args.length > 1)
    if (obstacle) throw new FrontError('FC_TEMPLATE_FAILED', `A view of ${running.label}: ${obstacle}`)
    const result = canUse(command, context, args[1], hash)
    return fn && inverse ? (result ? fn : inverse)(this) : result
  }),

  /** This page's address with some parameters changed: `{{currentUrl page=2}}`. */
  currentUrl({ hash, data }: HelperOptions): string {
    const { basePath, path, query } = data._rendering.context.request
    // A path that begins with `//` is a protocol-relative URL, which would lead to another host.
    return (basePath + path).replace(/^[/\\]+/, '/') + queryString(Object.assign(noFields(), query, hash))
  },

  t(key: string, second: object | undefined, third?: HelperOptions): string {
    const { hash, data } = third ?? (second as HelperOptions)
    return data._rendering.context.t(key, third ? { ...second, ...hash } : hash)
  },

  formatNumber(value: unknown, { hash, data }: HelperOptions): string {
    if (isMissing(value)) return ''
    const options = hash.currency && !hash.style ? { ...hash, style: 'currency' as const } : hash
    return data._rendering.context.language.formatNumber(
      typeof value === 'bigint' ? value : Number(value),
      options,
    )
  },

  formatDate(value: Date | string | number, { hash, data }: HelperOptions): string {
    if (isMissing(value)) return ''
    const date = new Date(value)
    if (Number.isNaN(date.getTime())) {
      throw new FrontError(
        'FC_TEMPLATE_FAILED',
        `A view of ${data._rendering.context.running.label} gives formatDate a value that is no date.`,
      )
    }
    const hasStyle = Object.keys(hash).some((key) => key !== 'timeZone')
    const { context } = data._rendering
    const timeZone = zoneToShow(value, hash, context)
    return context.language.formatDate(
      date,
      hasStyle ? { ...hash, timeZone } : { dateStyle: 'medium', timeZone },
    )
  },

  eq: condition((a, b) => a === b),
  ne: condition((a, b) => a !== b),
  lt: condition((a, b) => a < b),
  lte: condition((a, b) => a <= b),
  gt: condition((a, b) => a > b),
  gte: condition((a, b) => a >= b),
  and: condition((...values) => values.every(isTrue)),
  or: condition((...values) => values.some(isTrue)),
  not: condition((value) => !isTrue(value)),

  contentFor(this: unknown, name: string, { fn, data }: HelperOptions): string {
    const content = fn?.(this) ?? ''
    const sections = (data._rendering.sections ??= new Map<string, string>())
    sections.set(name, (sections.get(name) ?? '') + content)
    return ''
  },

  /** As a block, it holds what shows when no view has filled the section. */
  yieldContent(this: unknown, name: string, { fn, data }: HelperOptions): Handlebars.SafeString {
    return new Handlebars.SafeString(data._rendering.sections?.get(name) ?? fn?.(this) ?? '')
  },

  fragment(this: unknown, name: string, { fn, data }: HelperOptions): string {
    const content = fn?.(this) ?? ''
    const fragments = (data._rendering.fragments ??= new Map<string, string>())
    fragments.set(name, (fragments.get(name) ?? '') + content)
    return content
  },

  formFor,
  inputFor,
  errorsFor,
  buttonFor: unlessModelHas('buttonFor', buttonFor),
  rowsFor: unlessModelHas('rowsFor', rowsFor),
  addRow: unlessModelHas('addRow', addRow),
  removeRow: unlessModelHas('removeRow', removeRow),
  refreshForm: unlessModelHas('refreshForm', refreshForm),
}
