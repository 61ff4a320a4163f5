import type { EventEmitter } from 'node:events'
import type { Readable } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { Busboy, type BusboyHeaders, type BusboyInstance } from '@fastify/busboy'
import type { FrontRequest } from '../api/context.js'
import type { Limits } from '../api/policies.js'
import { messageOf } from '../base/front-error.js'
import { HttpError } from '../base/http-error.js'
import { charsetOf, decodeText } from '../http/charset.js'
import { tooLarge, tooManyFields } from '../http/refusals.js'
import { addField, type Fields, noFields } from '../http/url-encoded.js'
import { type BodyContext, readChunks } from './read-body.js'
import type { UploadFolder } from './upload-folder.js'
import { OVERSIZE_SLACK, OVERSIZED, saveUpload, uploadTooLarge } from './uploads.js'

/** All files together may be this many times `fileSize`, so that an announced length can be refused unread. */
const FILE_SIZES_PER_BODY = 5

/** A socket may hand over megabytes in one turn of the event loop. After this much parsing, others get their turn. */
const PARSE_SLICE_MS = 10

interface Part {
  name: string
  stream: Readable
  charset?: string
  value: Promise<string | File | typeof OVERSIZED | undefined | void>
}

/** Reads all parts before the command runs, so their order does not matter. `widen` may raise `limits`, once they are near. */
export async function parseMultipart(
  context: BodyContext,
  folder: UploadFolder | undefined,
  limits: Limits,
  charset: string | undefined,
  widen?: () => Promise<void>,
): Promise<{ fields: Fields<string | File>; oversized: string[] }> {
  const failure = new AbortController()
  const fail = (error: unknown) => failure.abort(error)
  const parts: Part[] = []
  let fileCount = 0
  let textBytes = 0

  async function readText(stream: Readable, index: number): Promise<string> {
    const chunks: Buffer[] = []
    stream.on('data', (chunk: Buffer) => {
      textBytes += chunk.length
      if (textBytes > limits.body) fail(tooLarge(limits.body))
      else chunks.push(chunk)
    })
    await new Promise((resolve) => stream.on('close', resolve))
    return decodeText(Buffer.concat(chunks), parts[index]?.charset ?? charset)
  }

  function onPart(
    name = '',
    stream: Readable,
    fileName: string | undefined,
    _encoding: string,
    type: string,
  ) {
    const index = parts.length
    stream.on('error', (error) => fail(malformed(error)))
    if (failure.signal.aborted) return void stream.resume()
    if (index >= limits.fields) return fail(tooManyFields(limits.fields))
    if (fileName && ++fileCount > limits.files) {
      return fail(new HttpError(413, `The request has more than ${limits.files} files.`))
    }
    const reading =
      fileName === undefined
        ? readText(stream, index)
        : saveUpload(context, folder, { stream, index, name: unescapeName(fileName), type }, limits.fileSize)
    parts.push({ name: unescapeName(name), stream, value: reading.catch(fail) })
  }

  const parser = createParser(context.request).on('file', onPart)
  onPartCharset(parser, (declared) => {
    const part = parts.at(-1)
    if (part) part.charset ??= declared
  })
  function makeRoom(partCount: number, chunk: Buffer): Promise<void> | undefined {
    const widening = (partCount > limits.fields || 2 * textBytes + chunk.length > limits.body) && widen?.()
    if (widening) widen = undefined
    return widening || undefined
  }
  await feed(parser, context, limits, failure, makeRoom)
  if (failure.signal.aborted) for (const { stream } of parts) stream.destroy()

  const fields = noFields<string | File>()
  const oversized: string[] = []
  for (const part of parts) {
    // Awaited after a failure too: no file may be created once the folder has been removed.
    const value = await part.value
    if (value === OVERSIZED) oversized.push(part.name)
    else if (value !== undefined) addField(fields, part.name, value)
  }
  failure.signal.throwIfAborted()
  return { fields, oversized }
}

/** Resolves when the parser has had the whole body, or at the first failure. */
async function feed(
  parser: BusboyInstance,
  context: BodyContext,
  limits: Limits,
  failure: AbortController,
  makeRoom: (partCount: number, chunk: Buffer) => Promise<void> | undefined,
): Promise<void> {
  const { headers } = context.host
  const { signal } = failure
  parser.on('error', (error) => failure.abort(malformed(error)))
  const parsed = new Promise((resolve) => {
    parser.on('finish', resolve)
    signal.addEventListener('abort', resolve)
  })

  const delimiter = `\r\n--${/boundary="?([^";]+)/i.exec(headers['content-type'] ?? '')?.[1]}`
  let delimiters = 0
  let parsingTime = 0
  /** The body may end while its last chunk waits for wider limits. */
  let lateChunk: Promise<unknown> | undefined
  function take(chunk: Buffer): Promise<unknown> | void {
    // Counting is far cheaper than parsing, so a flood of parts is refused before they are built.
    for (let at = -1; (at = chunk.indexOf(delimiter, at + 1)) >= 0;) delimiters++
    const room = makeRoom(delimiters, chunk)
    return room ? (lateChunk = room.then(() => parse(chunk))) : parse(chunk)
  }
  function parse(chunk: Buffer): Promise<unknown> | void {
    if (delimiters > limits.fields + 1) throw tooManyFields(limits.fields)
    const startedAt = performance.now()
    if (!parser.write(chunk)) return new Promise((resolve) => parser.once('drain', resolve))
    parsingTime += performance.now() - startedAt
    if (parsingTime < PARSE_SLICE_MS) return
    parsingTime = 0
    return nextTurn()
  }
  const bounds = {
    maxBytes: limits.body + FILE_SIZES_PER_BODY * limits.fileSize + OVERSIZE_SLACK,
    tooLarge: () => uploadTooLarge(context.language, limits.fileSize),
    patience: limits.bodyTimeout,
    signal,
  }
  await readChunks(context, take, bounds)
    .then(() => lateChunk)
    .then(
      () => parser.end(),
      (error) => failure.abort(error),
    )
  await parsed
}

const malformed = (cause: unknown) =>
  new HttpError(400, `The multipart body is malformed. ${messageOf(cause)}`)

/** Browsers write these three in a name as percent escapes, and no others. */
const unescapeName = (name: string) => name.replace(/%(22|0D|0A)/g, (escape) => decodeURIComponent(escape))

function createParser(request: FrontRequest): BusboyInstance {
  try {
    // Busboy guesses at text that it cannot decode, so every part is taken as bytes.
    return new Busboy({ headers: request.headers as BusboyHeaders, isPartAFile: () => true })
  } catch (error) {
    throw malformed(error)
  }
}

/** Busboy does not pass on a part's charset, but its inner parser shows the headers just after the part's event. */
function onPartCharset(busboy: BusboyInstance, listener: (charset: string | undefined) => void): void {
  const inner = (busboy as { _parser?: { parser?: EventEmitter } })._parser?.parser
  inner?.on('part', (part: EventEmitter) => {
    part.on('header', (headers: Record<string, string[] | undefined>) =>
      listener(charsetOf(headers['content-type']?.[0])),
    )
  })
}
