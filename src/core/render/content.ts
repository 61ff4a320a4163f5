import type { Readable } from 'node:stream'
import type { FrontResponse } from '../api/host.js'
import type { ResponseHeaders } from '../api/outcomes.js'
import { isCompressible, tagMatcher } from '../http/compression.js'
import { checkedHeaders } from '../http/headers.js'
import { parseHttpDate } from '../http/http-date.js'
import { isNotModified, validatorHeaders, type Validators } from '../http/preconditions.js'
import { askedRange } from '../http/ranges.js'
import { respond, type ResponseContext } from './respond.js'

/** Bytes whose size and version are known, and of which any part can be read. */
export interface Content {
  type: string
  size: number
  validators: Validators
  /** `end` is the last byte. */
  read(range?: { start: number; end: number }): Readable | Uint8Array
}

/** Answers with all of it, a range or 304, or throws a 412 or 416. The caller adds the Content-Type. */
export function respondWithContent(
  context: ResponseContext,
  content: Content,
  status: number,
  givenHeaders: ResponseHeaders,
): FrontResponse {
  const { request, notes, application } = context
  const validators = overruled(content.validators, checkedHeaders(givenHeaders, { ...notes.validators }))
  const { etag = '' } = validators
  notes.useOwnTag(etag)
  const answer = (status: number, body: FrontResponse['body'], headers: ResponseHeaders) => {
    const response = respond(context, status, undefined, body)
    Object.assign(response.headers, validatorHeaders(validators), { 'accept-ranges': 'bytes' }, headers)
    return response
  }
  const whole = () => answer(status, content.read(), { 'content-length': String(content.size) })
  if (status !== 200 || !request.isSafe) return whole()

  const hasCompressedForm = application.settings.compression && isCompressible(content.type)
  const isCurrent = tagMatcher(request, etag, hasCompressedForm)
  if (isNotModified(request, validators, isCurrent)) return answer(304, undefined, {})

  const range = askedRange(request, content.size, validators, hasCompressedForm)
  if (!range) return whole()
  return answer(206, content.read(range), {
    'content-length': String(range.end - range.start + 1),
    'content-range': `bytes ${range.start}-${range.end}/${content.size}`,
  })
}

/** The client gets the command's validators where it has any, so those are the ones that it sends back. */
function overruled({ etag, modifiedAt }: Validators, commands: ResponseHeaders): Validators {
  return {
    etag: commands.etag?.toString() ?? etag,
    modifiedAt: parseHttpDate(commands['last-modified']?.toString()) ?? modifiedAt,
  }
}
