/** The adapters of Node.js read ahead, differ between runtimes, and can end the process when they are cancelled. */
import { finished, Readable } from 'node:stream'
import type { UnderlyingSource } from 'node:stream/web'
import { HttpError } from '../core/base/http-error.js'
import { hearErrors } from '../core/base/streams.js'

/** Reads no more of the request's body than is asked for. The server drops what is left. */
export function fromWeb(request: Request): Readable {
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined
  async function readInto(stream: Readable): Promise<void> {
    reader ??= request.body?.getReader()
    stream.push((await reader?.read())?.value ?? null)
  }
  const stream: Readable = new Readable({
    read: () => void readInto(stream).catch((error: Error) => stream.destroy(error)),
  })
  if (request.bodyUsed) stream.destroy(alreadyRead())
  return hearErrors(stream)
}

const alreadyRead = () =>
  new HttpError(500, "The host's middleware has read the body, so the command cannot. Let it read a clone().")

/** Hands on one chunk each time that the server asks, so the controller sees how the reader gets on. */
export function toWeb(body: Readable, cutOff: () => void): ReadableStream<Uint8Array> {
  let isCancelled = false
  const source: UnderlyingSource<Uint8Array> = {
    start(controller) {
      body.pause().on('data', (chunk: Buffer) => {
        body.pause()
        if (!isCancelled) controller.enqueue(chunk)
      })
      finished(body, (error) => {
        if (isCancelled) return
        if (!error) return controller.close()
        cutOff()
        controller.error(new Error('The response was cut off.'))
      })
    },
    pull: () => void body.resume(),
    cancel() {
      isCancelled = true
      body.destroy()
    },
  }
  return new ReadableStream(source, { highWaterMark: 1 })
}
