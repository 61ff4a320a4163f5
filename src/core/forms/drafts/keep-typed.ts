import type { Context } from '../../api/context.js'
import { networkOf } from '../../auth/rate-limit.js'
import { Body } from '../../body/request-body.js'
import type { Locale } from '../../i18n/locale.js'
import { type Draft, type DraftContext, keepDraft } from './draft-store.js'
import { writeManifest } from '../manifest.js'
import { fieldsBelow } from '../sent/sent-rows.js'
import { Submission } from '../sent/submission.js'
import { snapshotOf, type SnapshotContext, visibleText } from './snapshot.js'

type KeepContext = SnapshotContext & DraftContext & Pick<Context, 'log'> & { readonly language: Locale }

/** Keeps a form's text for after the sign-in. `page` is where the person was. False where something was typed, and is lost. */
export async function keepTyped(context: KeepContext, page: string | undefined): Promise<boolean> {
  const { request, settings } = context
  try {
    const typed = await snapshotOf(context)
    const { command, fields, files, manifest } = typed
    // In a form over a record, to have emptied everything is an edit too.
    if (!manifest?.edit && visibleText(typed, context.language).length === 0) return true

    const ofForm = { request, settings, running: command }
    const submission = new Submission(ofForm, new Body(fields))
    const origins = fieldsBelow(submission.root, submission.fields)
      .filter(({ field }) => field.isRow)
      .map(
        ({ node, field, sentAs }) =>
          [
            field.name,
            submission.marks.get(node) ?? manifest?.rows.get(sentAs.name) ?? Number(sentAs.key),
          ] as const,
      )
    const tenant = Object.fromEntries(command.scopeVariables.map((name) => [name, request.params[name]]))
    const draft: Draft = {
      command: command.name,
      address: { ...new Submission(ofForm).typed(), ...tenant },
      values: submission.typed() as Draft['values'],
      files,
      page,
      manifest: manifest && writeManifest({ ...manifest, rows: new Map(manifest.edit ? origins : []) }),
    }
    return await keepDraft(context, draft, networkOf(request.ip))
  } catch (err) {
    context.log.warn({ err }, 'The text of a form could not be kept for after the sign-in.')
    return false
  }
}
