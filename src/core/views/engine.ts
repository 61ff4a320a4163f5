import Handlebars from 'handlebars'
import { yieldingToFields } from './bare-names.js'
import type { Facts } from './facts.js'
import { compileFast, type FastPartials } from './fast/compile-fast.js'
import { compileSpec, escapingWith, keepingGetters, RUNTIME_OPTIONS } from './fast/internals.js'
import type { Helpers, Render } from './rendering.js'
import type { Template } from './template.js'
import type { Escape } from './view-kinds.js'

/** One Handlebars environment. It compiles a template once, the first time that a page needs it. */
export class Engine {
  readonly handlebars = Handlebars.create()
  readonly #fastPartials: FastPartials = {}
  readonly #compiled = new Map<Template, Render>()

  constructor(
    readonly partials: ReadonlyMap<string, Template>,
    helpers: Helpers,
    private readonly optimize: boolean,
    /** In place of HTML's. */
    private readonly escape?: Escape,
  ) {
    this.handlebars.registerHelper(yieldingToFields(helpers) as Handlebars.HelperDeclareSpec)
    for (const [name, template] of partials) {
      let stock: Handlebars.TemplateDelegate | undefined
      this.handlebars.registerPartial(name, (context: unknown, options) =>
        (stock ??= this.#stock(template))(context, options),
      )
    }
  }

  compile(template: Template): Render {
    let render = this.#compiled.get(template)
    if (!render) {
      render = this.#isFastSafe(template) ? this.#fast(template) : this.#plain(template)
      this.#compiled.set(template, render)
    }
    return render
  }

  /** These facts, and those of all partials that they may lead to. */
  reachedFrom(roots: readonly Facts[]): Facts[] {
    const reached = new Set(roots)
    for (const facts of reached) {
      const names = facts.hasDynamicPartial
        ? [...this.partials.keys()]
        : facts.partials.map(({ name }) => name)
      for (const name of names) reached.add(this.partials.get(name)?.facts ?? facts)
    }
    return [...reached]
  }

  /** The fast path binds partials by name at compile time, so nothing may change what a name means. */
  #isFastSafe({ facts }: Template): boolean {
    const isBound = ({ name }: { name: string }) => this.partials.has(name) && !(name in Object.prototype)
    return (
      this.optimize &&
      this.reachedFrom([facts]).every(
        (one) => !one.hasDynamicPartial && !one.redefinesPartials && one.partials.every(isBound),
      )
    )
  }

  #fast(template: Template): Render {
    for (const { name } of template.facts.partials) {
      const partial = this.partials.get(name)
      if (!partial || name in this.#fastPartials) continue
      // The name is taken first, since a partial may include itself.
      this.#fastPartials[name] = undefined
      this.#fastPartials[name] = this.#fast(partial)
    }
    return compileFast(this.handlebars, template, this.#fastPartials, this.escape)
  }

  #plain(template: Template): Render {
    const render = this.#stock(template)
    return (context, data) => render(context, { ...RUNTIME_OPTIONS, data })
  }

  #stock({ program }: Template): Handlebars.TemplateDelegate {
    const spec = keepingGetters(compileSpec(program))
    return this.handlebars.template(this.escape ? escapingWith(spec, this.escape) : spec)
  }
}
