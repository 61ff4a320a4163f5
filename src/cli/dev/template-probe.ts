import Handlebars from 'handlebars'
import type { Context } from '../../core/api/context.js'
import { didYouMean, FrontError } from '../../core/base/front-error.js'
import type { HelperOptions, Helpers } from '../../core/views/rendering.js'
import {
  hasArguments,
  isCall,
  type Node,
  type Path,
  plainName,
  type Program,
  walk,
} from '../../core/views/syntax-tree.js'
import type { Template } from '../../core/views/template.js'
import type { ViewProbe } from '../../core/views/views.js'

export interface Place {
  file: string
  line: number
}

/** Puts a silent helper before each statement of a template. It notes the line, and looks for the field that the line prints. */
export class TemplateProbe implements ViewProbe {
  readonly #probes: (Place & { field?: string[] })[] = []
  readonly #seen = new WeakMap<Context, { place: Place; warned: Set<Place> }>()

  readonly helpers = {
    _probe: (index: number, context: unknown, { data }: HelperOptions): string => {
      const probe = this.#probes[index]
      const request = data._rendering.context
      if (!probe) return ''
      const warned = this.#seen.get(request)?.warned ?? new Set()
      this.#seen.set(request, { place: probe, warned })
      const hint = probe.field && !warned.has(probe) ? lackOf(probe.field, context) : undefined
      if (hint === undefined) return ''
      warned.add(probe)
      request.log.warn(
        new FrontError(
          'FC_FIELD_MISSING',
          `${probe.file}:${probe.line}: the model has no "${probe.field?.join('.')}".${hint}`,
        ).message,
      )
      return ''
    },
  }

  placeIn(request: Context): Place | undefined {
    return this.#seen.get(request)?.place
  }

  instrument({ file, program }: Template, helpers: Helpers): void {
    const programs: [Program, readonly string[]][] = []
    walk(program, (node, locals) => node.type === 'Program' && programs.push([node as Program, locals]))
    for (const [block, locals] of programs) {
      block.body = block.body.flatMap((statement) => {
        if (/^(Content|Comment|Decorator)/.test(statement.type)) return statement
        const index =
          this.#probes.push({
            file,
            line: statement.loc.start.line,
            field: printedField(statement, locals, helpers),
          }) - 1
        return [...Handlebars.parse(`{{_probe ${index} this}}`).body, statement]
      })
    }
  }
}

/** The field that a statement prints or loops over. One that is only tested may well be absent. */
function printedField(node: Node, locals: readonly string[], helpers: Helpers): string[] | undefined {
  if (!isCall(node)) return undefined
  const name = plainName(node, locals) ?? ''
  const isPrint =
    node.type === 'MustacheStatement' && !hasArguments(node) && (!Object.hasOwn(helpers, name) || name === '')
  if (name !== 'each' && !isPrint) return undefined
  const path = (name === 'each' ? node.params[0] : node.path) as Path | undefined
  if (
    path?.type !== 'PathExpression' ||
    path.data ||
    path.depth > 0 ||
    locals.includes(path.parts[0] ?? '')
  ) {
    return undefined
  }
  return path.parts
}

/** Undefined where the field is there, else a hint, which may be empty. */
function lackOf(field: string[], context: unknown): string | undefined {
  let value = context
  for (const key of field) {
    if (value === undefined || value === null) return undefined
    const holder = Object(value) as Record<string, unknown>
    if (!(key in holder)) return didYouMean(key, Object.keys(holder))
    value = holder[key]
  }
  return undefined
}
