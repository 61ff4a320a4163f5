import type { EventEmitter } from 'node:events'
import { createReadStream, createWriteStream, openAsBlob } from 'node:fs'
import { mkdtemp } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { Busboy, type BusboyHeaders, type BusboyInstance } from '@fastify/busboy'
import type { Exchange } from '../dispatch/exchange.js'
import { messageOf } from '../front-error.js'
import { HttpError } from '../http-error.js'
import type { Limits } from '../policies.js'
import { charsetOf, decodeText } from './charset.js'
import { readChunks, tooLarge } from './read-body.js'
import { addField, type Fields, noFields, tooManyFields } from './url-encoded.js'

/** A file up to this far over its limit is read to its end, so that the form can come back with all that was typed. */
const OVERSIZE_SLACK = 5 * 1024 * 1024
/** All files together may be this many times `fileSize`, so that an announced length can be refused unread. */
const FILE_SIZES_PER_BODY = 5
const OVERSIZED = Symbol('oversized')

type Part = string | File | typeof OVERSIZED | undefined

/** A `File` whose bytes stay on disk. */
class UploadedFile extends File {
  readonly #path: string

  constructor(content: Blob, path: string, name: string, type: string) {
    super([content], name, { type })
    this.#path = path
  }

  /** Node's own stream of a Blob reads ahead without bound. */
  override stream(): ReturnType<File['stream']> {
    return Readable.toWeb(createReadStream(this.#path), { strategy: { highWaterMark: 1 } })
  }
}

/** Reads all parts before the command runs, so their order does not matter. Files go to a temporary folder. */
export async function parseMultipart(
  exchange: Exchange,
  limits: Limits,
  charset: string | undefined,
): Promise<{ fields: Fields<string | File>; oversized: string[] }> {
  const { body } = exchange.host
  const failure = new AbortController()
  const fail = (error: unknown) => failure.abort(error)
  const parts: Promise<[string, Part]>[] = []
  const open = new Set<Readable>()
  let fileCount = 0
  let textBytes = 0

  async function readField(stream: Readable, index: number): Promise<string> {
    const chunks: Buffer[] = []
    stream.on('data', (chunk: Buffer) =>
      (textBytes += chunk.length) > limits.body ? fail(tooLarge(limits.body)) : chunks.push(chunk),
    )
    await new Promise((resolve) => stream.on('close', resolve))
    return decodeText(Buffer.concat(chunks), charsets[index] ?? charset)
  }

  const parser = createParser(exchange)
  const charsets: (string | undefined)[] = []
  onPartCharset(parser, (declared) => (charsets[parts.length - 1] ??= declared))
  parser.on(
    'file',
    (name: string | undefined, stream: Readable, fileName: string | undefined, _encoding, type: string) => {
      stream.on('error', (error) => failure.signal.aborted || fail(malformed(error)))
      if (failure.signal.aborted) return void stream.resume()
      if (parts.length >= limits.fields) return fail(tooManyFields(limits.fields))
      if (fileName && ++fileCount > limits.files)
        return fail(new HttpError(413, `The request has more than ${limits.files} files.`))
      open.add(stream)
      const value =
        fileName === undefined
          ? readField(stream, parts.length)
          : saveFile(exchange, stream, parts.length, fileName, type, limits)
      parts.push(
        value.then(
          (part) => [unescapeName(name ?? ''), part],
          (error) => (fail(error), ['', undefined]),
        ),
      )
    },
  )
  parser
    .on('error', (error) => fail(malformed(error)))
    .on('drain', () => failure.signal.aborted || body.resume())
  const parsed = new Promise((resolve) => {
    parser.on('finish', resolve)
    failure.signal.addEventListener('abort', resolve)
  })

  const maxBytes = limits.body + FILE_SIZES_PER_BODY * limits.fileSize + OVERSIZE_SLACK
  const delimiter = `\r\n--${/boundary="?([^";]+)/i.exec(exchange.request.headers['content-type'] ?? '')?.[1]}`
  let delimiters = 0
  function feed(chunk: Buffer): void {
    // Counting is far cheaper than parsing, so a flood of parts is refused before they are built.
    for (let at = -1; (at = chunk.indexOf(delimiter, at + 1)) >= 0;) delimiters++
    if (delimiters > limits.fields + 1) fail(tooManyFields(limits.fields))
    else if (!parser.write(chunk)) body.pause()
  }
  await readChunks(exchange, maxBytes, limits.bodyTimeout, feed, failure.signal).then(
    () => parser.end(),
    fail,
  )
  await parsed
  if (failure.signal.aborted) for (const stream of open) stream.destroy()
  // Awaited after a failure too: no file may be created once the folder has been removed.
  const values = await Promise.all(parts)
  failure.signal.throwIfAborted()

  const fields = noFields<string | File>()
  for (const [name, value] of values)
    if (value !== undefined && value !== OVERSIZED) addField(fields, name, value)
  return { fields, oversized: values.filter(([, value]) => value === OVERSIZED).map(([name]) => name) }
}

const malformed = (cause: unknown) =>
  new HttpError(400, `The multipart body is malformed. ${messageOf(cause)}`)

/** Browsers write these three in a name as percent escapes, and no others. */
const unescapeName = (name: string) => name.replace(/%(22|0D|0A)/g, (escape) => decodeURIComponent(escape))

function createParser({ request }: Exchange): BusboyInstance {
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

async function saveFile(
  exchange: Exchange,
  stream: Readable,
  index: number,
  name: string,
  type: string,
  { fileSize }: Limits,
): Promise<Part> {
  const path = join(
    await (exchange.uploadFolder ??= mkdtemp(join(tmpdir(), 'front-command-'))),
    String(index),
  )
  let size = 0
  async function* withinLimit() {
    for await (const chunk of stream.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      if ((size += chunk.length) <= fileSize) yield chunk
      else if (size > fileSize + OVERSIZE_SLACK)
        throw new HttpError(413, `A file is larger than ${fileSize} bytes.`)
    }
  }
  const file = createWriteStream(path, { mode: 0o600, highWaterMark: 1024 * 1024 })
  const closed = new Promise<void>((resolve) => file.once('close', resolve))
  try {
    await pipeline(withinLimit, file)
  } catch (error) {
    throw error instanceof HttpError || (error instanceof Error && 'syscall' in error)
      ? error
      : malformed(error)
  } finally {
    await closed
  }
  if (size > fileSize) return OVERSIZED
  // What a browser sends for a file input that was left empty.
  if (size === 0 && name === '') return undefined
  return new UploadedFile(await openAsBlob(path), path, unescapeName(name), type)
}
