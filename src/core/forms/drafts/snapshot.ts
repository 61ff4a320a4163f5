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
import { splitName } from '../../input/field-names.js'
import { parseBoolean } from '../../input/scalars.js'
import { keysOf, shapeAt } from '../controls.js'
import {
  BUTTON_FIELD,
  MANIFEST_FIELD,
  OWN_FIELDS,
  ownTexts,
  readButton,
  SECRET_FIELD,
} from '../hidden-fields.js'
import { labelOf } from '../labels.js'
import { type Manifest, readManifest } from '../manifest.js'
import { PASSWORD_NAME } from '../sent/typed-values.js'

export interface TypedTextContext {
  readonly request: IncomingRequest
  readonly settings: Pick<Settings, 'trustedOrigins' | 'commandParameter'>
  readonly running: Command
  readonly commands: Pick<CommandSet, 'find'>
  readonly body: RequestBody
}

export interface TypedText {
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
export function isOwnForm({ request, settings }: Pick<TypedTextContext, 'request' | 'settings'>): boolean {
  const isForm = /^(application\/x-www-form-urlencoded|multipart\/form-data)$/.test(request.contentType ?? '')
  const isPerson =
    (request.isFromBrowser || isFromHtmx(request)) && !request.headers.authorization?.match(/^bearer/i)
  return isForm && isPerson && !request.isSafe && !isCrossSite(request, settings.trustedOrigins, undefined)
}

/** Less passwords, files and the controller's own fields. */
export async function typedText({ body, running, settings, commands }: TypedTextContext): Promise<TypedText> {
  const sent = await body.parseText(running.limits)
  const [manifestText] = ownTexts(MANIFEST_FIELD, sent?.fields, running)
  const { formsCommand } = readButton(ownTexts(BUTTON_FIELD, sent?.fields, running)[0])
  const command = (formsCommand && commands.find(formsCommand)) || running

  const all = Object.entries(sent?.fields ?? {})
  const marked = new Set(toList(sent?.fields?.[SECRET_FIELD]))
  const isSecret = (name: string) =>
    marked.has(name) || splitName(name).some((key) => PASSWORD_NAME.test(key))
  // A password is often typed again, into a field of any name.
  const secrets = new Set(
    all.flatMap(([name, values]) => (isSecret(name) ? toList(values) : [])).filter(Boolean),
  )
  const isOurs = (name: string) =>
    (OWN_FIELDS.has(name) || name === settings.commandParameter) && !command.input?.fields.has(name)

  const fields = noFields<string>()
  const files = [...(sent?.oversized ?? [])]
  for (const [name, values] of all) {
    for (const value of isSecret(name) || isOurs(name) ? [] : toList(values)) {
      if (typeof value !== 'string') files.push(name)
      else if (!secrets.has(value)) addField(fields, name, value)
    }
  }
  return { command, fields, files, manifest: manifestText ? readManifest(manifestText, command) : undefined }
}

/** What the person could see and has filled in, by label. */
export function visibleText(
  { command, fields, manifest }: Omit<TypedText, 'files'>,
  language: Locale,
): TypedLine[] {
  const { input, limits } = command
  return Object.entries(fields).flatMap(([field, values]) => {
    const keys = keysOf(field, input)
    const isKnown = keys.length <= limits.depth
    const [shape, pattern] = isKnown
      ? [shapeAt(keys, input), manifest?.controls.patternOf(field) ?? '']
      : [undefined, '']
    if (manifest?.controls.kinds.get(pattern) === 'hidden') return []
    const name = manifest?.labels.get(pattern) ?? (shape ? labelOf(field, shape, language) : field)
    const texts = toList(values).filter((text) => text.trim() !== '')
    if (!shape?.isYesOrNo) return texts.map((text) => ({ name, field, text }))
    const isTicked = texts.some((text) => text === shape.spelling?.yes || parseBoolean(text))
    return isTicked ? { name, field, text: language.translate('front.yes') } : []
  })
}
