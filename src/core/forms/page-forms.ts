import type { Command } from '../commands/command.js'
import type { FormContext, FormState } from './context.js'
import { OpenForm } from './open-form.js'
import { isDraftOf, type KeptForm, withDraft } from './restored-drafts.js'

const NO_DRAFTS: readonly KeptForm[] = []

/** The forms of one page. */
export class PageForms {
  newToken: (() => string) | undefined
  /** The form whose fields are being written. */
  current: OpenForm | undefined
  /** A sentence for the visitor about a draft. */
  notice: string | undefined
  shownDrafts: readonly KeptForm[] = NO_DRAFTS
  /** The ids of those among them that a form will send back. */
  namedDrafts: Set<string> | undefined
  #drafts: readonly KeptForm[] = NO_DRAFTS
  #otherForms = 0
  #viewHasOwnForm = false

  constructor(
    readonly context: FormContext,
    /** The running command's form, where the page is its view. */
    public own?: FormState,
  ) {}

  /** The command's own form is filled in at once, since a view may write it by hand from `@form`. */
  offerDrafts(drafts: readonly KeptForm[]): void {
    const { running, submission } = this.context
    this.#drafts = drafts
    const draft = this.own && this.#takeDraft(running, submission?.typed() ?? {})
    if (!draft) return
    this.own = withDraft(this.own, draft)
    this.notice = this.context.t('front.draftRestored')
  }

  /** Makes a command's form the one that fields belong to. */
  open(command: Command, record?: object, isInLayout = false): OpenForm {
    // Another command's form must not show this one's errors, nor the layout's copy of a form that the view has.
    const isOwn = command === this.context.running && !(isInLayout && this.#viewHasOwnForm)
    this.#viewHasOwnForm ||= isOwn && !isInLayout
    const own = isOwn ? this.own : undefined
    const idPrefix = own ? 'field' : `form${++this.#otherForms}`
    const draft =
      own || this.#drafts.length === 0
        ? undefined
        : this.#takeDraft(command, record ?? this.context.request.params)
    return (this.current = new OpenForm(this.context, command, draft ? withDraft(own, draft) : own, idPrefix))
  }

  #takeDraft(command: Command, known: object): KeptForm | undefined {
    const draft = this.#drafts.find(
      (one) => !this.shownDrafts.includes(one) && isDraftOf(one, command, known),
    )
    if (draft) this.shownDrafts = [...this.shownDrafts, draft]
    return draft
  }
}
