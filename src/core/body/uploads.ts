import { createReadStream, createWriteStream, openAsBlob } from 'node:fs'
import { link, writeFile } from 'node:fs/promises'
import type { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { ReadableStream } from 'node:stream/web'
import { HttpError } from '../base/http-error.js'
import type { Locale } from '../i18n/locale.js'
import type { BodyContext } from './read-body.js'
import type { UploadFolder } from './upload-folder.js'

/** A file up to this far over its limit is read to its end, so that the form can come back with all that was typed. */
export const OVERSIZE_SLACK = 5 * 1024 * 1024
export const OVERSIZED = Symbol('oversized')

export interface FilePart {
  stream: Readable
  /** Its place among the parts, which names it on disk. */
  index: number
  name: string
  type: string
}

export function uploadTooLarge(language: Locale, maxSize: number): HttpError {
  return new HttpError(
    413,
    language.translate('front.uploadTooLarge', { limit: language.formatBytes(maxSize) }),
  )
}

/** A `File` whose bytes stay on disk. */
class UploadedFile extends File {
  readonly #path: string

  constructor(content: Blob, path: string, name: string, type: string) {
    super([content], name, { type })
    this.#path = path
  }

  linkTo(path: string): Promise<void> {
    return link(this.#path, path)
  }

  /** Node's own stream of a Blob reads ahead without bound, and `Readable.toWeb` can end the process when cancelled. */
  override stream(): ReturnType<File['stream']> {
    return ReadableStream.from(chunksOf(this.#path))
  }
}

/** A hard link costs no time and no room. A file system without them gets the bytes. */
export async function copyUpload(file: File, path: string): Promise<File> {
  const write = () => writeFile(path, file.stream(), { mode: 0o600 })
  await (file instanceof UploadedFile ? file.linkTo(path).catch(write) : write())
  return new UploadedFile(await openAsBlob(path), path, file.name, file.type)
}

/** Opens the file only once a chunk is asked for, so a stream that nobody reads holds nothing. */
async function* chunksOf(path: string): AsyncGenerator<Buffer<ArrayBuffer>> {
  yield* createReadStream(path)
}

/** Streams a part into the request's temporary folder. Undefined for a file input that was left empty. Without a folder, no file fits. */
export async function saveUpload(
  { request, language }: BodyContext,
  folder: UploadFolder | undefined,
  { stream, index, name, type }: FilePart,
  maxSize: number,
): Promise<File | typeof OVERSIZED | undefined> {
  if (!folder) {
    await new Promise((resolve) => stream.on('close', resolve).resume())
    return name === '' ? undefined : OVERSIZED
  }
  const path = await folder.pathOf(index)
  // A browser sends all that it has announced anyway, and that length has passed the body's limit.
  const { isFromBrowser, headers } = request
  const slack = isFromBrowser && headers['content-length'] ? Infinity : OVERSIZE_SLACK
  let size = 0
  async function* withinLimit() {
    for await (const chunk of stream.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      size += chunk.length
      if (size > maxSize + slack) throw uploadTooLarge(language, maxSize)
      if (size <= maxSize) yield chunk
    }
  }
  const file = createWriteStream(path, { mode: 0o600, highWaterMark: 1024 * 1024 })
  const closed = new Promise<void>((resolve) => file.once('close', resolve))
  await pipeline(withinLimit, file).finally(() => closed)
  if (size > maxSize) return OVERSIZED
  if (size === 0 && name === '') return undefined
  return new UploadedFile(await openAsBlob(path), path, name, type)
}
