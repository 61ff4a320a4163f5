import { randomBytes } from 'node:crypto'
import type { Command } from '../../commands/command.js'
import { loadedChoices } from '../choices/choices.js'
import type { Form, FormContext, FormState } from '../context.js'
import type { StoredDraft } from '../drafts/draft-store.js'
import { isDraftOf, withDraft } from '../drafts/restored-drafts.js'
import type { Tokens } from '../once/tokens.js'
import { leadsTo } from './action.js'
import { DrawnForm } from './drawn-form.js'
import { OpenForm } from './open-form.js'

/** A form that another command has refused, and that this page is to show in place of its own. */
export interface Refused {
  readonly command: Command
  readonly address: string | undefined
  readonly form: Form
}

const SHORT_ADDRESS = 100
const NO_DRAFTS: readonly StoredDraft[] = []

/** The forms of one page. */
export class PageForms {
  tokens: Tokens | undefined
  /** The form whose fields are being written. */
  current: OpenForm | undefined
  /** A sentence for the visitor about a draft. */
  notice: string | undefined
  shownDrafts: readonly StoredDraft[] = NO_DRAFTS
  /** The ids of those among them that a form will send back. */
  namedDrafts: Set<string> | undefined
  /** Those that `formFor` has written. */
  written: OpenForm[] | undefined
  /** Where the response is a fragment: the whole view, which may hold more of its form's controls. */
  wholeView: string | undefined
  /** The finished page. */
  html = ''
  refused: Refused | undefined
  hasShownRefused = false
  /** Set where the page is drawn only to learn its controls. */
  isRehearsal = false
  /** Whether a template has read `@form` in a rehearsal. */
  wasOwnRead = false
  /** Set where it is drawn only to be measured: gives the part of a form's values that is to be drawn. */
  narrow: ((form: Form, command: Command) => Form) | undefined
  /** The other commands whose forms it has drawn without their `choices`, which are still to be loaded. */
  wantedChoices: Map<Command, Form> | undefined
  #own: Form | undefined
  #drafts: readonly StoredDraft[] = NO_DRAFTS
  #otherForms = 0
  #viewHasOwnForm = false
  #gaps: { mark: string; fill: ((page: string) => string)[] } | undefined
  #drawn: Map<OpenForm, DrawnForm> | undefined

  /** `own` is the running command's form, where the page is its view. */
  constructor(
    readonly context: FormContext,
    own?: Form,
  ) {
    this.#own = own
  }

  /** `@form` */
  get own(): FormState | undefined {
    const state = this.#own?.state
    if (!state || !this.isRehearsal) return state
    return new Proxy(state, {
      get: (_, name) => {
        this.wasOwnRead = true
        return Reflect.get(state, name) as unknown
      },
    })
  }

  get ownForm(): Form | undefined {
    return this.#own
  }

  /** False where all that a visitor can have put into its forms is a short query. */
  get mayHoldMuch(): boolean {
    const { method, url } = this.context.request
    return (
      method !== 'GET' || url.length > SHORT_ADDRESS || this.#drafts.length > 0 || this.refused !== undefined
    )
  }

  /** All the forms that hold what a visitor has typed, and may be drawn. */
  filled(): [Form, Command | undefined][] {
    const { running, commands } = this.context
    const all: [Form, Command | undefined][] = [[this.#own ?? this.#asked(running), running]]
    if (this.refused && !this.hasShownRefused) all.push([this.refused.form, this.refused.command])
    for (const { values, command } of this.#drafts) {
      all.push([{ state: { values, errors: {} } }, commands.find(command)])
    }
    return all
  }

  /** The same forms, before any was drawn. */
  again(narrow?: PageForms['narrow']): PageForms {
    const { tokens, notice, refused, isRehearsal } = this
    const own = this.#own && (narrow?.(this.#own, this.context.running) ?? this.#own)
    const forms = Object.assign(new PageForms(this.context, own), {
      tokens,
      notice,
      refused,
      isRehearsal,
      narrow,
    })
    forms.#drafts = this.#drafts
    forms.shownDrafts = this.shownDrafts.filter(({ id }) => id === own?.state.restored?.id)
    forms.hasShownRefused = own?.resent !== undefined && refused !== undefined
    return forms
  }

  /** A view may write the command's own form by hand, with `@form.token`. */
  useTokens(tokens: Tokens): void {
    const { running, request } = this.context
    this.tokens = tokens
    if (!this.#own || !running.options.once) return
    this.#own.state.token = this.#own.resent?.token ?? tokens.make(running.name, request.url)
  }

  /** The command's own form is filled in at once, since a view may write it by hand from `@form`. */
  offerDrafts(drafts: readonly StoredDraft[]): void {
    const { running, submission } = this.context
    this.#drafts = drafts
    const draft = this.#own && this.#takeDraft(running, submission?.typed() ?? {})
    if (!draft) return
    this.#own = withDraft(this.#own, draft, running)
    this.notice = this.context.t('front.draftRestored')
  }

  showRefused(refused: Refused): void {
    this.refused = refused
    if (!this.#own || refused.command !== this.context.running) return
    const { state, resent } = refused.form
    const values = { ...this.context.submission?.typed(), ...state.values, ...this.context.request.params }
    this.#own = { state: { ...state, values }, initial: this.#own.initial, resent }
    this.hasShownRefused = true
  }

  /** Makes a command's form the one that fields belong to. */
  open(command: Command, record?: object, isInLayout = false, address = ''): OpenForm {
    const { context } = this
    // Another command's form must not show this one's errors, nor the layout's copy of a form that the view has.
    const isOwn = command === context.running && !(isInLayout && this.#viewHasOwnForm)
    this.#viewHasOwnForm ||= isOwn && !isInLayout
    const own = isOwn ? this.#own : undefined
    const other = own ?? this.#otherForm(command, record, address)
    const form = own ?? this.narrow?.(other, command) ?? other
    const open = new OpenForm(context, command, form, own ? 'field' : `form${++this.#otherForms}`)
    open.choices = command.options.choices && loadedChoices(context, command)
    if (command.options.choices && !open.choices && !this.wantedChoices?.get(command)?.resent) {
      ;(this.wantedChoices ??= new Map()).set(command, form)
    }
    return (this.current = open)
  }

  #otherForm(command: Command, record: object | undefined, address: string): Form {
    const { refused } = this
    if (
      refused?.command === command &&
      !this.hasShownRefused &&
      leadsTo(address, refused.address || address, command, this.context)
    ) {
      this.hasShownRefused = true
      return refused.form
    }
    const draft = this.#drafts.length > 0 && this.#takeDraft(command, record ?? this.context.request.params)
    return draft ? withDraft(undefined, draft, command) : this.#asked(command)
  }

  /** A form without the `form` option, such as a filter, shows the input that the page was made from. */
  #asked(command: Command): Form {
    const { running, submission, input } = this.context
    const values = command === running ? (submission?.typed() ?? (input as object | undefined)) : undefined
    return { state: { values: values ?? {}, errors: {} } }
  }

  /** A form with all that the page has for it. */
  drawn(form: OpenForm, page = this.html): DrawnForm {
    const drawn = this.#drawn?.get(form) ?? new DrawnForm(form, page)
    ;(this.#drawn ??= new Map()).set(form, drawn)
    return drawn
  }

  /** A mark in place of HTML that depends on what the page has further down, such as a control with a `form` attribute. */
  later(fill: (page: string) => string): string {
    // No text of a visitor's can hold it.
    this.#gaps ??= { mark: `fc${randomBytes(9).toString('hex')}n`, fill: [] }
    return `${this.#gaps.mark}${this.#gaps.fill.push(fill) - 1}x`
  }

  finish(html: string): string {
    this.html = this.wholeView ?? html
    if (!this.#gaps) return html
    const { mark, fill } = this.#gaps
    const [start = '', ...parts] = html.split(mark)
    return parts.reduce((page, part) => {
      const end = part.indexOf('x')
      return page + (fill[Number(part.slice(0, end))]?.(this.html) ?? '') + part.slice(end + 1)
    }, start)
  }

  #takeDraft(command: Command, known: object): StoredDraft | undefined {
    const { params } = this.context.request
    const draft = this.#drafts.find(
      (one) => !this.shownDrafts.includes(one) && isDraftOf(one, command, known, params),
    )
    if (draft) this.shownDrafts = [...this.shownDrafts, draft]
    return draft
  }
}
