/** With `keepFiles`, the files of a form that is shown again stay on the server, and the form names them. */
import type { Context } from '../../api/context.js'
import { networkOf } from '../../auth/rate-limit.js'
import { toList } from '../../base/values.js'
import type { KeptFiles } from '../../body/kept-files.js'
import { Body, type RequestBody } from '../../body/request-body.js'
import type { Command } from '../../commands/command.js'
import { addField, noFields } from '../../http/url-encoded.js'
import { withUsualType } from '../../input/file-types.js'
import type { LazySession, SessionContext } from '../../session/session.js'
import type { KeptFile, Resent } from '../context.js'
import { FormField } from '../form-field.js'
import { KEPT_FIELD, ownTexts } from '../hidden-fields.js'
import { tokensFor } from '../once/tokens.js'
import type { SentForm } from './sent-form.js'

interface KeepContext extends SessionContext, Pick<Context, 'user' | 'log'> {
  readonly application: { readonly keptFiles: KeptFiles }
  readonly running: Command
  readonly session: LazySession
  readonly body: RequestBody
}

/** A file is one user's, or else one session's, within one tenant. Undefined for a visitor without either. */
async function visitorOf({ user, session, running, request }: KeepContext): Promise<string | undefined> {
  const key = user ? undefined : (await session.fields()).formKey
  const tenant = running.scopeVariables.map((name) => request.params[name])
  return user || key ? JSON.stringify([user?.id, key, tenant]) : undefined
}

/** The body with the kept files that it names, as if they had been sent again. A new file replaces a single one. */
export async function withKeptFiles(
  context: KeepContext,
  body: Body,
): Promise<{ body: Body; kept: NonNullable<SentForm['keptFiles']> }> {
  const { running, application } = context
  const root = FormField.of(running.input)
  const fields = Object.assign(noFields<string | File>(), body.fields)
  const kept = { ids: new Map<File, string>(), lost: [] as string[] }
  const visitor = await visitorOf(context)
  for (const text of ownTexts(KEPT_FIELD, body.fields, running).slice(0, running.limits.files)) {
    const [id = '', name = ''] = text.split(/ (.*)/s)
    const isReplaced =
      toList(body.fields?.[name]).some((value) => value instanceof File) || body.oversized.includes(name)
    if (isReplaced && root.at(name).shape?.kind !== 'list') continue
    const file =
      visitor && (await application.keptFiles.copyTo(await context.body.newUploadPath(), id, visitor))
    if (!file || file.size > running.limits.fileSize) kept.lost.push(name)
    else {
      // A form that is not multipart sends an empty text for a file input.
      fields[name] = toList(fields[name]).filter((value) => value instanceof File)
      addField(fields, name, file)
      kept.ids.set(file, id)
    }
  }
  return { body: new Body(fields, undefined, body.oversized, body.limits), kept }
}

/** Keeps the valid files of a form. `received` is the same form as the command that received it has read it. */
export async function keepFiles(
  context: KeepContext,
  form: SentForm,
  received: SentForm,
): Promise<Pick<Resent, 'files' | 'keptFiles'>> {
  const { keptFiles } = context.application
  const kept = new Map<string, KeptFile[]>()
  const lost = new Set<string>()
  context.body.afterSuccess = undefined
  for (const [{ name, shape: given }, file] of form.files()) {
    const shape = given?.kind === 'list' ? given.child('0') : given
    const isValid =
      !received.invalid?.has(name) && shape && shape.accepts(withUsualType(file, shape)) !== false
    const earlier = received.keptFiles?.ids.get(file)
    const id = isValid && (earlier && keptFiles.renew(earlier) ? earlier : await keepNew(context, file))
    if (id) kept.set(name, [...(kept.get(name) ?? []), { id, name: file.name, size: file.size }])
    else lost.add(name)
  }
  if (kept.size > 0) context.notes.markPersonal()
  return { files: [...lost], keptFiles: kept }
}

async function keepNew(context: KeepContext, file: File): Promise<string | undefined> {
  try {
    // It gives an anonymous visitor a session with a key.
    if (!context.user) await tokensFor(context)
    const visitor = await visitorOf(context)
    const network = networkOf(context.request.ip)
    return visitor && (await context.application.keptFiles.keep(file, { visitor, network }))
  } catch (err) {
    context.log.warn({ err }, 'A file could not be kept, so the form asks for it again.')
    return undefined
  }
}
