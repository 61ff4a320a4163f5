import type { Command } from '../commands/command.js'
import { isDraftOf, type KeptForm, withDraft } from './forms/drafts.js'
import { OpenForm } from './forms/open-form.js'
import type { FormState, PageContext } from './page-context.js'

/** The data variables of a template. */
export interface Data {
  root: unknown
  /** For helpers. It travels with the data, so that overlapping requests share nothing. */
  _scope: Scope
  body?: string
  [name: string]: unknown
}

const NO_DRAFTS: readonly KeptForm[] = []

/** What one rendering of a page knows and collects. */
export class Scope {
  flash: Record<string, unknown> | undefined
  newToken: (() => string) | undefined
  /** What `contentFor` and `fragment` blocks have rendered. */
  sections: Map<string, string> | undefined
  fragments: Map<string, string> | undefined
  openForm: OpenForm | undefined
  /** A sentence for the visitor about a draft. */
  notice: string | undefined
  /** Draws with a partial of the application's, where it has one by that name. */
  drawWith: ((partial: string, context: () => object, data: Data) => string | undefined) | undefined
  shownDrafts: readonly KeptForm[] = NO_DRAFTS
  /** The ids of those among them that a form will send back. */
  namedDrafts: Set<string> | undefined
  #drafts: readonly KeptForm[] = NO_DRAFTS
  #otherForms = 0
  #viewHasOwnForm = false

  constructor(
    readonly context: PageContext,
    public form?: FormState,
  ) {}

  /** The command's own form is filled in at once, since a view may write it by hand from `@form`. */
  offerDrafts(drafts: readonly KeptForm[]): void {
    const { running, submission } = this.context
    this.#drafts = drafts
    const draft = this.form && this.#takeDraft(running, submission?.typed() ?? {})
    if (!draft) return
    this.form = withDraft(this.form, draft)
    this.notice = this.context.t('front.draftRestored')
  }

  /** Makes a command's form the one that fields belong to. */
  open(command: Command, record?: object, isInLayout = false): OpenForm {
    // Another command's form must not show this one's errors, nor the layout's copy of a form that the view has.
    const isOwn = command === this.context.running && !(isInLayout && this.#viewHasOwnForm)
    this.#viewHasOwnForm ||= isOwn && !isInLayout
    const own = isOwn ? this.form : undefined
    const idPrefix = own ? 'field' : `form${++this.#otherForms}`
    const draft =
      own || this.#drafts.length === 0
        ? undefined
        : this.#takeDraft(command, record ?? this.context.request.params)
    return (this.openForm = new OpenForm(
      this.context,
      command,
      draft ? withDraft(own, draft) : own,
      idPrefix,
    ))
  }

  #takeDraft(command: Command, known: object): KeptForm | undefined {
    const draft = this.#drafts.find(
      (one) => !this.shownDrafts.includes(one) && isDraftOf(one, command, known),
    )
    if (draft) this.shownDrafts = [...this.shownDrafts, draft]
    return draft
  }

  data(model: object): Data {
    const { user, locale, input, request, command, state, record } = this.context
    return {
      root: model,
      user,
      flash: this.flash,
      locale,
      input,
      state,
      form: this.form,
      record,
      notice: this.notice,
      url: request.url,
      command: command?.name,
      _scope: this,
      // Set later. V8 copies an object quickly only if the copy needs no further keys.
      body: undefined,
      _parent: undefined,
      key: undefined,
      index: undefined,
      first: undefined,
      last: undefined,
    }
  }
}

/** The last argument of every helper. */
export interface HelperOptions {
  hash: Record<string, unknown>
  data: Data
  lookupProperty: (model: unknown, name: string) => unknown
  fn?: (model: unknown) => string
  inverse?: (model: unknown) => string
}

export type Helpers = Record<string, (...args: never[]) => unknown>

export type Render = (model: unknown, data: Data) => string
