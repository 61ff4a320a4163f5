/**
 * The same bytes as stock Handlebars, sooner: its runtime is set up once and not at each rendering, and
 * the generated code skips what cannot matter. A differential test holds the two paths together.
 */
import Handlebars from 'handlebars'
import { escapeHtml } from '../../base/escape.js'
import { isTrue } from '../helpers.js'
import { withArguments } from '../partial-context.js'
import type { Render } from '../rendering.js'
import type { Template } from '../template.js'
import type { Escape } from '../view-kinds.js'
import { FastGenerator, type GeneratorOptions } from './generator.js'
import { type Block, compileSpec, type Container, RUNTIME_OPTIONS, type Spec } from './internals.js'

export type FastPartials = Record<string, Render | undefined>

export function compileFast(
  handlebars: typeof Handlebars,
  { program, facts }: Template,
  partials: FastPartials,
  escape: Escape = escapeHtml,
): Render {
  const { helperMissing, blockHelperMissing, ...helpers } = handlebars.helpers
  // `unless` calls `if`. An application may have replaced either, or `each`.
  const isStock = (name: string) => String(helpers[name]) === String(Handlebars.helpers[name])
  const direct = facts.usesOuterScopes || !isStock('if') ? [] : ['if', 'unless', 'each'].filter(isStock)
  const options: GeneratorOptions = { helperNames: new Set(Object.keys(helpers)), direct: new Set(direct) }
  const spec = compileSpec(program, FastGenerator, options)
  const { main, useDepths, useBlockParams } = spec

  const blocks = Object.assign([], spec)
  const container: Container = Object.assign(containerOf(handlebars, spec), {
    helpers,
    partials,
    hooks: { helperMissing, blockHelperMissing },
    blocks,
    // The stock one also looks for decorators, which no template on this path has.
    fn: (index: number) => blocks[index],
    escapeExpression: escape,
    withArguments,
    isTrue: (condition: unknown, self: unknown) =>
      isTrue(typeof condition === 'function' ? condition.call(self) : condition),
    eachItem(list: unknown[], block: Block, data: object): string {
      const frame: Record<string, unknown> = { ...data }
      frame._parent = data
      let text = ''
      for (let index = 0, { length } = list; index < length; index++) {
        if (!(index in list)) continue
        frame.key = frame.index = index
        frame.first = index === 0
        frame.last = index === list.length - 1
        text += block(container, list[index], helpers, partials, frame) as string
      }
      return text
    },
  })
  return (context, data) => {
    const blockParams = useBlockParams ? [] : undefined
    const depths = useDepths ? [context] : undefined
    return '' + (main(container, context, helpers, partials, data, blockParams, depths) as string)
  }
}

/** Lets the stock runtime set itself up, and keeps what it made. */
function containerOf(handlebars: typeof Handlebars, spec: Spec): Container {
  let kept: unknown
  const main = (container: Container) => void (kept = container)
  handlebars.template({ ...spec, main })({}, RUNTIME_OPTIONS)
  return kept as Container
}
