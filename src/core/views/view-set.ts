import Handlebars from 'handlebars'
import type { ViewOutcome } from '../api/outcomes.js'
import { didYouMean, FrontError } from '../base/front-error.js'
import type { FormTarget } from '../forms/context.js'
import { Engine } from './engine.js'
import { type Facts, factsOf } from './facts.js'
import type { Helpers, Render, Scope } from './scope.js'
import type { Template } from './template.js'

/** A view in its layout, ready to render, and what must be fetched before it can. */
export interface Page {
  readonly showsFlash: boolean
  readonly formTargets: readonly FormTarget[]
  render(model: object, scope: Scope): string
}

const FORM_PARTIALS = ['forms/field', 'forms/summary']

type Choice = Pick<ViewOutcome, 'view' | 'layout' | 'fragment'>

/** Templates by their path in the views folder. A name is only ever looked up here, never on disk. */
export class ViewSet {
  readonly engine: Engine
  readonly #formPartials = new Map<string, Template>()
  readonly #pages = new Map<string, Page>()

  constructor(
    readonly templates: ReadonlyMap<string, Template>,
    helpers: Helpers,
    private readonly folder: string,
    optimize: boolean,
  ) {
    const partials = [...templates].filter(([name]) => name.startsWith('partials/'))
    this.engine = new Engine(
      new Map(partials.map(([name, template]) => [name.slice('partials/'.length), template])),
      helpers,
      optimize,
    )
    // A partial that a template includes itself was written for a context of the application's own.
    const included = new Set(
      [...templates.values()].flatMap(({ facts }) => facts.partials.map(({ name }) => name)),
    )
    for (const name of FORM_PARTIALS) {
      const template = this.engine.partials.get(name)
      if (template && !included.has(name)) this.#formPartials.set(name, template)
    }
  }

  readonly #drawWith: Scope['drawWith'] = (partial, context, data) => {
    const template = this.#formPartials.get(partial)
    return template && this.engine.compile(template)(context(), data)
  }

  /** `who` is the command, for the message if there is no such view. */
  page(choice: Choice, who: string): Page {
    const { view, layout, fragment } = choice
    const key = layout === undefined && !fragment ? view : JSON.stringify([view, layout, fragment])
    let page = this.#pages.get(key)
    if (!page) {
      const template = this.#find(view, `${who} forwards to`)
      page = fragment ? this.#fragment(template, fragment, who) : this.#whole(template, layout, who)
      this.#pages.set(key, page)
    }
    return page
  }

  #find(name: string, mention: string, subfolder = ''): Template {
    const template = this.templates.get(subfolder + name)
    if (template) return template
    const known = [...this.templates.keys()]
      .filter((key) => key.startsWith(subfolder))
      .map((key) => key.slice(subfolder.length))
    throw new FrontError(
      'FC_VIEW_NOT_FOUND',
      `${mention} "${name}", but ${this.folder}/${subfolder}${name}.hbs does not exist.${didYouMean(name, known)}`,
    )
  }

  #whole(template: Template, layoutName: string | false | undefined, who: string): Page {
    const layout =
      layoutName === undefined
        ? this.templates.get('layouts/main')
        : layoutName && this.#find(layoutName, `${who} asks for the layout`, 'layouts/')
    const inner = this.engine.compile(template)
    if (!layout) return this.#pageOf(template, inner, [template.facts])
    const outer = this.engine.compile(layout)
    const render: Render = (model, data) => {
      data.body = inner(model, data)
      return outer(model, data)
    }
    return this.#pageOf(template, render, [template.facts, layout.facts])
  }

  /** A `{{#fragment}}` block of the view, in the context that it has there, else the partial of that name. */
  #fragment(template: Template, name: string, who: string): Page {
    const block = this.engine
      .reachedFrom([template.facts])
      .flatMap(({ calls }) => calls)
      .find((call) => call.name === 'fragment' && call.subject === name)
    if (!block) {
      const mention = `${template.file} has no such block, so ${who} needs the partial`
      return this.#whole(this.#find(name, mention, 'partials/'), false, who)
    }
    const whole = this.engine.compile(template)
    const render: Render = (model, data) => {
      whole(model, data)
      return data._scope.fragments?.get(name) ?? ''
    }
    return this.#pageOf(template, render, [factsOf(block.node)])
  }

  #pageOf({ file }: Template, render: Render, roots: Facts[]): Page {
    const facts = this.engine.reachedFrom(roots)
    const drawWith = this.#drawWith
    return {
      showsFlash: facts.some(({ showsFlash }) => showsFlash),
      formTargets: facts.flatMap(({ formTargets }) => formTargets),
      render(model, scope) {
        scope.drawWith = drawWith
        try {
          return render(model, scope.data(model))
        } catch (cause) {
          // Others keep their type, for the error mappings.
          throw cause instanceof Handlebars.Exception ? explained(cause, file) : cause
        }
      },
    }
  }
}

function explained(cause: Error, file: string): FrontError {
  const message = `${file} does not render: ${cause.message}. "front-command dev" shows the line.`
  if (/^Missing helper/.test(cause.message)) return new FrontError('FC_HELPER_NOT_FOUND', message, { cause })
  if (/^The partial .* found/.test(cause.message)) {
    return new FrontError('FC_PARTIAL_NOT_FOUND', message, { cause })
  }
  return new FrontError('FC_TEMPLATE_FAILED', message, { cause })
}
