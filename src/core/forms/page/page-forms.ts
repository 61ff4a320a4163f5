import { randomBytes } from 'node:crypto'
import type { Command } from '../../commands/command.js'
import type { Form, FormContext, FormState } from '../context.js'
import type { StoredDraft } from '../drafts/draft-store.js'
import { OpenForm } from './open-form.js'
import { isDraftOf, withDraft } from '../drafts/restored-drafts.js'
import type { Tokens } from '../once/tokens.js'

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
  #own: Form | undefined
  #drafts: readonly StoredDraft[] = NO_DRAFTS
  #otherForms = 0
  #viewHasOwnForm = false
  #gaps: { mark: string; fill: ((page: string) => string)[] } | undefined

  /** `own` is the running command's form, where the page is its view. */
  constructor(
    readonly context: FormContext,
    own?: Form,
  ) {
    this.#own = own
  }

  /** `@form` */
  get own(): FormState | undefined {
    return this.#own?.state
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

  /** Makes a command's form the one that fields belong to. */
  open(command: Command, record?: object, isInLayout = false): OpenForm {
    // Another command's form must not show this one's errors, nor the layout's copy of a form that the view has.
    const isOwn = command === this.context.running && !(isInLayout && this.#viewHasOwnForm)
    this.#viewHasOwnForm ||= isOwn && !isInLayout
    const own = isOwn ? this.#own : undefined
    const idPrefix = own ? 'field' : `form${++this.#otherForms}`
    const draft =
      own || this.#drafts.length === 0
        ? undefined
        : this.#takeDraft(command, record ?? this.context.request.params)
    return (this.current = new OpenForm(
      this.context,
      command,
      draft ? withDraft(own, draft, command) : own,
      idPrefix,
    ))
  }

  /** A mark in place of HTML that depends on what the page has further down, such as a control with a `form` attribute. */
  later(fill: (page: string) => string): string {
    // No text of a visitor's can hold it.
    this.#gaps ??= { mark: `fc${randomBytes(9).toString('hex')}`, fill: [] }
    return `${this.#gaps.mark}n${this.#gaps.fill.push(fill) - 1}x`
  }

  hasGapIn(html: string): boolean {
    return this.#gaps !== undefined && html.includes(this.#gaps.mark)
  }

  finish(html: string): string {
    if (!this.#gaps) return html
    const { mark, fill } = this.#gaps
    const page = this.wholeView ?? html
    return html
      .split(`${mark}n`)
      .map((part, index) =>
        index === 0 ? part : part.replace(/^(\d+)x/, (_, gap) => fill[Number(gap)]?.(page) ?? ''),
      )
      .join('')
  }

  #takeDraft(command: Command, known: object): StoredDraft | undefined {
    const draft = this.#drafts.find(
      (one) => !this.shownDrafts.includes(one) && isDraftOf(one, command, known),
    )
    if (draft) this.shownDrafts = [...this.shownDrafts, draft]
    return draft
  }
}
