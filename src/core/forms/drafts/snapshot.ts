/** The text of a form that will not be processed, so that it can be shown or kept. */
import type { Settings } from '../../api/config.js'
import { isCrossSite } from '../../auth/cross-site.js'
import { toList } from '../../base/values.js'
import type { RequestBody } from '../../body/request-body.js'
import type { CommandSet } from '../../commands/command-set.js'
import type { Command } from '../../commands/command.js'
import { isFromHtmx } from '../../http/htmx.js'
import type { IncomingRequest } from '../../http/request.js'
import { addField, type Fields, noFields } from '../../http/url-encoded.js'
import type { Locale } from '../../i18n/locale.js'
import { textOf } from '../../input/as-text.js'
import { parseBoolean } from '../../input/scalars.js'
import { ChoiceList } from '../choices/choice-list.js'
import type { Choices } from '../choices/choices.js'
import { FormField } from '../form-field.js'
import {
  BUTTON_FIELD,
  KEPT_FIELD,
  MANIFEST_FIELD,
  OWN_FIELDS,
  ownTexts,
  readButton,
  SECRET_FIELD,
} from '../hidden-fields.js'
import { labelOf } from '../labels.js'
import { type Manifest, readManifest } from '../manifest.js'

export interface SnapshotContext {
  readonly request: IncomingRequest
  readonly settings: Pick<Settings, 'trustedOrigins' | 'commandParameter'>
  readonly running: Command
  readonly commands: Pick<CommandSet, 'find'>
  readonly body: RequestBody
}

export interface Snapshot {
  /** The command whose form it is. After a `buttonFor`, that is not the running one. */
  command: Command
  fields: Fields<string>
  files: string[]
  manifest: Manifest | undefined
}

/** One control's text, as an error page lists it. */
export interface TypedLine {
  /** The control's label. */
  name: string
  field: string
  text: string
}

/** Whether a person has sent this from one of the application's own forms. Another site's text is never shown or kept. */
export function isOwnForm({ request, settings }: Pick<SnapshotContext, 'request' | 'settings'>): boolean {
  const isForm = /^(application\/x-www-form-urlencoded|multipart\/form-data)$/.test(request.contentType ?? '')
  const isPerson =
    (request.isFromBrowser || isFromHtmx(request)) && !request.headers.authorization?.match(/^bearer/i)
  return isForm && isPerson && !request.isSafe && !isCrossSite(request, settings.trustedOrigins, undefined)
}

/** Less passwords, files and the controller's own fields. */
export async function snapshotOf({ body, running, settings, commands }: SnapshotContext): Promise<Snapshot> {
  const sent = await body.parseText(running.limits)
  const { formsCommand } = readButton(ownTexts(BUTTON_FIELD, sent?.fields, running)[0])
  const command = (formsCommand && commands.find(formsCommand)) || running
  const root = FormField.of(command.input)
  const [manifest] = ownTexts(MANIFEST_FIELD, sent?.fields, running)
    .slice(0, 2)
    .flatMap((text) => readManifest(text, root, sent?.limits ?? command.limits) ?? [])

  const all = Object.entries(sent?.fields ?? {})
  const marked = new Set(toList(sent?.fields?.[SECRET_FIELD]))
  const isSecret = (name: string) => {
    const { isSecret, pattern, shape } = root.at(name)
    return (
      isSecret ||
      marked.has(name) ||
      (manifest?.controls.kinds.get(pattern) === 'secret' && !shape?.holdsFiles)
    )
  }
  // A password is often typed again, into a field of any name.
  const secrets = new Set(
    all.flatMap(([name, values]) => (isSecret(name) ? toList(values) : [])).filter(Boolean),
  )
  const isOurs = (name: string) =>
    (OWN_FIELDS.has(name) || name === settings.commandParameter) && !command.input?.fields.has(name)

  const fields = noFields<string>()
  const kept = ownTexts(KEPT_FIELD, sent?.fields, running).map((text) => text.slice(text.indexOf(' ') + 1))
  const files = [...(sent?.oversized ?? []), ...kept]
  for (const [name, values] of all) {
    for (const value of isSecret(name) || isOurs(name) ? [] : toList(values)) {
      if (typeof value !== 'string') files.push(name)
      else if (!secrets.has(value) || root.at(name).markedRow) addField(fields, name, value)
    }
  }
  return { command, fields, files, manifest }
}

/** What the person could see and has filled in, by label. */
export function visibleText(
  { command, fields, manifest }: Omit<Snapshot, 'files'>,
  language: Locale,
  choices?: Choices,
): TypedLine[] {
  const root = FormField.of(command.input)
  return Object.entries(fields).flatMap(([sentAs, values]) => {
    const field = root.at(sentAs)
    const { shape, pattern, path } = field
    if (manifest?.controls.kinds.get(pattern) === 'hidden' || field.markedRow) return []
    const name = manifest?.labels.get(pattern) ?? (shape ? labelOf(field, language) : sentAs)
    const texts = toList(values).filter((text) => text.trim() !== '')
    if (shape?.isYesOrNo) {
      const isTicked = texts.some((text) => text === shape.spelling?.yes || parseBoolean(text))
      return isTicked ? { name, field: sentAs, text: language.translate('front.yes') } : []
    }
    const list = choices?.byPath.get(path)?.list ?? new ChoiceList([], field, language)
    return texts.map((text) => ({ name, field: sentAs, text: textOf(list.labelOf(text)) }))
  })
}
