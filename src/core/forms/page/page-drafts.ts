/** What a page shows of the forms that were refused for want of a sign-in. */
import { DRAFT_FIELD } from '../hidden-fields.js'
import {
  type DraftContext,
  forgetDraft,
  readDraft,
  type StoredDraft,
  waitingDrafts,
} from '../drafts/draft-store.js'
import { type FlashContext, willBeSeen } from '../../session/flash.js'
import type { FormContext, FormTarget } from '../context.js'
import type { PageForms } from './page-forms.js'
import { fieldsOf, isDraftOf, isInScopeOf, manifestOf } from '../drafts/restored-drafts.js'
import { type TypedLine, visibleText } from '../drafts/snapshot.js'

type PageDraftContext = DraftContext & FlashContext & FormContext

export async function signInNotice(context: PageDraftContext): Promise<string | undefined> {
  if (context.request.query[DRAFT_FIELD] === 'lost') return context.t('front.draftLost')
  if (context.user || (await waitingDrafts(context)).length === 0) return undefined
  context.notes.markPersonal()
  return context.t('front.draftKept')
}

/** A draft waits until someone has signed in, and looks at a page that may hold its form. */
export async function draftsFor(
  context: PageDraftContext,
  formTargets: readonly FormTarget[],
): Promise<StoredDraft[]> {
  const { user, request, running, commands } = context
  if (!user || !request.isSafe || !willBeSeen(context)) return []
  const discarded = request.query[DRAFT_FIELD]
  if (typeof discarded === 'string') await forgetDraft(context, discarded)
  const mayShow = (name: string) =>
    name === running.name ||
    formTargets.some(
      (target) => target === 'any' || (target !== 'own' && commands.find(target.name)?.name === name),
    )
  const pointers = (await waitingDrafts(context)).filter(({ command }) => mayShow(command))
  const drafts = await Promise.all(pointers.map((pointer) => readDraft(context, pointer)))
  return drafts.filter((draft) => draft !== undefined)
}

/**
 * A form that `formFor` wrote names its draft when it is sent, so that one outlasts a reload. Nothing would tell
 * that a form written by hand has been sent, so its draft goes once it has been shown.
 */
export async function forgetShownDrafts(context: PageDraftContext, forms: PageForms): Promise<void> {
  context.notes.markPersonal()
  for (const { id } of forms.shownDrafts) {
    if (!forms.namedDrafts?.has(id)) await forgetDraft(context, id)
  }
}

/** Where the way back from the sign-in ends on an error page, that page is the only place left for the text. */
export async function draftTextFor(context: PageDraftContext): Promise<TypedLine[]> {
  const { user, request, running, commands, language } = context
  if (!user || !request.isSafe || !willBeSeen(context)) return []
  for (const pointer of await waitingDrafts(context)) {
    const [draft, command] = [await readDraft(context, pointer), commands.find(pointer.command)]
    if (!draft || !command) continue
    const isOfPage = draft.page === request.url && isInScopeOf(draft, command, request.params)
    if (isOfPage || isDraftOf(draft, running, { ...request.query, ...request.params }, request.params)) {
      context.notes.markPersonal()
      return visibleText({ command, fields: fieldsOf(draft), manifest: manifestOf(draft, command) }, language)
    }
  }
  return []
}
