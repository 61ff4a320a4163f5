import { randomBytes } from 'node:crypto'
import Handlebars from 'handlebars'
import type { ViewOutcome } from '../api/outcomes.js'
import { didYouMean, FrontError } from '../base/front-error.js'
import type { FormTarget } from '../forms/context.js'
import { isFromHtmx } from '../http/htmx.js'
import type { Conversation } from '../http/response-notes.js'
import { directionOf } from './direction.js'
import { Engine } from './engine.js'
import { type Facts, factsOf } from './facts.js'
import type { Helpers, Render, Rendering } from './rendering.js'
import type { Template } from './template.js'
import { asText, kindOf, ownTypeOf, TYPES, type ViewKind, wellFormed } from './view-kinds.js'

/** A view in its layout, ready to render, and what must be fetched before it can. */
export interface Page {
  /** The Content-Type. */
  readonly type: string
  readonly showsFlash: boolean
  readonly formTargets: readonly FormTarget[]
  render(model: object, rendering: Rendering): string
}

const FORM_PARTIALS = ['forms/field', 'forms/summary']

type Choice = Pick<ViewOutcome, 'view' | 'layout' | 'fragment'> & Partial<Pick<ViewOutcome, 'headers'>>

/** Templates by their path in the views folder. A name is only ever looked up here, never on disk. */
export class ViewSet {
  readonly engine: Engine
  readonly #formPartials = new Map<string, Template>()
  readonly #pages = new Map<string, Page>()
  #textEngine: Engine | undefined

  constructor(
    readonly templates: ReadonlyMap<string, Template>,
    private readonly helpers: Helpers,
    private readonly folder: string,
    private readonly optimize: boolean,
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

  readonly #drawWith: Rendering['drawWith'] = (partial, context, data) => {
    const template = this.#formPartials.get(partial)
    return template && this.engine.compile(template)(context(), data)
  }

  /** `who` is the command, for the message if there is no such view. */
  page(choice: Choice, who: string, conversation?: Conversation): Page {
    const { view, layout, fragment } = choice
    const kind = kindOf(view)
    if (kind !== 'html') return this.#otherKind(kind, choice, who, conversation)
    const key = layout === undefined && !fragment ? view : JSON.stringify([view, layout, fragment])
    let page = this.#pages.get(key)
    if (!page) {
      page = this.#build(this.engine, choice, who)
      this.#pages.set(key, page)
    }
    return page
  }

  /** Partials are compiled by the engine of the view that includes them, so no page gets a text's lack of escaping. */
  #otherKind(kind: ViewKind, choice: Choice, who: string, conversation: Conversation | undefined): Page {
    const ownType = ownTypeOf(choice.headers)
    const layout = choice.layout ?? (ownType?.includes('html') ? undefined : false)
    if (kind === 'text') conversation?.notes.varyBy('HX-Request')
    // htmx puts any answer into the page as HTML, and a browser may do so with a type that the command chose.
    const isRaw = kind === 'text' && !ownType && !(conversation && isFromHtmx(conversation.request))
    const key = JSON.stringify([choice.view, layout, choice.fragment, isRaw])
    let page = this.#pages.get(key)
    if (!page) {
      const engine = isRaw
        ? (this.#textEngine ??= new Engine(this.engine.partials, this.helpers, this.optimize, asText))
        : this.engine
      const built = this.#build(engine, { ...choice, layout }, who)
      page = { ...built, type: TYPES[kind] }
      if (kind === 'xml') page.render = (model, rendering) => wellFormed(built.render(model, rendering))
      this.#pages.set(key, page)
    }
    return page
  }

  #build(engine: Engine, { view, layout, fragment }: Choice, who: string): Page {
    const template = this.#find(view, `${who} forwards to`)
    return fragment
      ? this.#fragment(engine, template, fragment, who)
      : this.#whole(engine, template, layout, who)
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

  #whole(engine: Engine, template: Template, layoutName: string | false | undefined, who: string): Page {
    const layout =
      layoutName === undefined
        ? this.templates.get('layouts/main')
        : layoutName && this.#find(layoutName, `${who} asks for the layout`, 'layouts/')
    const inner = engine.compile(template)
    if (!layout) return this.#pageOf(template, inner, [template.facts])
    const outer = engine.compile(layout)
    const render: Render = (model, data) => {
      data.body = inner(model, data)
      try {
        return outer(model, data)
      } catch (cause) {
        throw explained(cause, layout.file)
      }
    }
    return this.#pageOf(template, render, [template.facts, layout.facts])
  }

  /** A `{{#fragment}}` block of the view, in the context that it has there, else the partial of that name. */
  #fragment(engine: Engine, template: Template, name: string, who: string): Page {
    const blocks = this.engine
      .reachedFrom([template.facts])
      .flatMap(({ calls }) => calls)
      .filter((call) => call.name === 'fragment' && call.subject === name)
    if (blocks.length === 0) {
      const mention = `${template.file} has no such block, so ${who} needs the partial`
      return this.#whole(engine, this.#find(name, mention, 'partials/'), false, who)
    }
    const whole = engine.compile(template)
    const render: Render = (model, data) => {
      data._rendering.forms.wholeView = whole(model, data)
      return data._rendering.fragments?.get(name) ?? ''
    }
    return this.#pageOf(
      template,
      render,
      blocks.map(({ node }) => factsOf(node)),
    )
  }

  #pageOf({ file }: Template, render: Render, roots: Facts[]): Page {
    const facts = this.engine.reachedFrom(roots)
    const drawWith = this.#drawWith
    const drawn = this.engine.reachedFrom([
      ...roots,
      ...[...this.#formPartials.values()].map((one) => one.facts),
    ])
    const usesNonce = drawn.some((one) => one.usesNonce)
    const usesDirection = drawn.some((one) => one.usesDirection)
    return {
      type: TYPES.html,
      showsFlash: facts.some(({ showsFlash }) => showsFlash),
      formTargets: facts.flatMap(({ formTargets }) => formTargets),
      render(model, rendering) {
        rendering.drawWith = drawWith
        try {
          const data = rendering.data(model)
          // Each `{{#each}}` copies the data, so other pages do without these.
          if (usesNonce) data.nonce = rendering.nonce = randomBytes(18).toString('base64url')
          if (usesDirection) data.direction = directionOf(rendering.context.locale)
          return rendering.forms.finish(render(model, data))
        } catch (cause) {
          throw explained(cause, file)
        }
      },
    }
  }
}

function explained(cause: unknown, file: string): unknown {
  // Any other error is passed on unwrapped, so that the config's `errors` can match its class.
  if (!(cause instanceof Handlebars.Exception)) return cause
  const message = `${file} does not render: ${cause.message}.`
  if (/^Missing helper/.test(cause.message)) return new FrontError('FC_HELPER_NOT_FOUND', message, { cause })
  if (/^The partial .* found/.test(cause.message)) {
    return new FrontError('FC_PARTIAL_NOT_FOUND', message, { cause })
  }
  return new FrontError('FC_TEMPLATE_FAILED', message, { cause })
}
