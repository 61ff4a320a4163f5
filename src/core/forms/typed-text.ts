import type { Settings } from '../api/config.js'
import { isCrossSite } from '../auth/cross-site.js'
import { toList } from '../base/values.js'
import type { RequestBody } from '../body/request-body.js'
import type { Command } from '../commands/command.js'
import { isFromHtmx } from '../http/htmx.js'
import { OWN_FIELDS, SECRET_FIELD } from './hidden-fields.js'
import type { IncomingRequest } from '../http/request.js'
import { addField, type Fields, noFields } from '../http/url-encoded.js'
import { splitName } from '../input/field-names.js'
import { PASSWORD_NAME } from './typed-values.js'

interface Occasion {
  readonly request: IncomingRequest
  readonly settings: Pick<Settings, 'trustedOrigins' | 'commandParameter'>
  readonly running: Command
  readonly body: RequestBody
}

/** Whether a person has sent this from one of the application's own forms. Another site's text is never shown or kept. */
export function isOwnForm({ request, settings }: Occasion): boolean {
  const isForm = /^(application\/x-www-form-urlencoded|multipart\/form-data)$/.test(request.contentType ?? '')
  const isPerson =
    (request.isFromBrowser || isFromHtmx(request)) && !request.headers.authorization?.match(/^bearer/i)
  return isForm && isPerson && !request.isSafe && !isCrossSite(request, settings.trustedOrigins, undefined)
}

/** What was typed into a form that will not be processed, less passwords, files and the controller's own fields. */
export async function typedText({
  body,
  running,
  settings,
}: Occasion): Promise<{ fields: Fields<string>; files: string[] }> {
  const sent = await body.parseText(running.limits)
  const all = Object.entries(sent?.fields ?? {})
  const marked = toList(sent?.fields?.[SECRET_FIELD])
  const isSecret = (name: string) =>
    marked.includes(name) || splitName(name).some((key) => PASSWORD_NAME.test(key))
  // A password is often typed again, into a field of any name.
  const secrets = all.flatMap(([name, values]) => (isSecret(name) ? toList(values) : [])).filter(Boolean)
  const isOurs = (name: string) =>
    (OWN_FIELDS.has(name) || name === settings.commandParameter) && !running.input?.fields.has(name)

  const fields = noFields<string>()
  const files = [...(sent?.oversized ?? [])]
  for (const [name, values] of all) {
    for (const value of isSecret(name) || isOurs(name) ? [] : toList(values)) {
      if (typeof value !== 'string') files.push(name)
      else if (!secrets.includes(value)) addField(fields, name, value)
    }
  }
  return { fields, files }
}
