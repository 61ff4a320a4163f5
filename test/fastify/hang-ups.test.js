/** A client may leave at any moment. Nothing of its request may stay open, and an escaped error would end this process. */
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { request } from 'node:http'
import { connect, constants } from 'node:http2'
import { setTimeout as sleep } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import compress from '@fastify/compress'
import fc from 'fast-check'
import { FrontCommand } from 'front-command'
import t from 'tap'
import { z } from 'zod'
import { command } from '../support/app.js'
import { emptyFolder } from '../support/folder.js'
import { multipart, until } from '../support/visitor.js'
import { carrying, PROTOCOLS, startHost } from './host.js'

const uploads = (process.env.TMPDIR = emptyFolder())
const TEXT = 'x'.repeat(200_000)

let openSources = 0
async function* endless() {
  openSources++
  try {
    for (;;) yield await sleep(1, TEXT.slice(0, 20_000))
  } finally {
    openSources--
  }
}

const options = { methods: ['POST'], input: z.object({ text: z.string(), file: z.file().optional() }) }
const commands = {
  Text: command(options, (self) => sleep(3, self.text(TEXT))),
  Stream: command(options, (self) => self.file(endless(), { type: 'text/plain' })),
  Events: command(options, (self) => self.events(endless())),
  Mirror: command(options, (self) => self.file(self.input.file ?? new Blob([TEXT]))),
  Fetch: FrontCommand.adapt(
    () => new Response(ReadableStream.from(endless()).pipeThrough(new TextEncoderStream())),
    {
      methods: ['POST'],
    },
  ),
}

const BODIES = {
  json: await carrying({ text: TEXT }),
  upload: await carrying(multipart(['text', 'a'], ['file', new File([TEXT], 'a.txt')])),
}

const departures = fc.record({
  path: fc.constantFrom(...Object.keys(commands).map((name) => `/shop/${name.toLowerCase()}`)),
  body: fc.constantFrom(...Object.keys(BODIES)),
  isPacked: fc.boolean(),
  moment: fc.constantFrom('in the body', 'after the body', 'in the answer'),
  delay: fc.integer({ min: 0, max: 4 }),
})

/** Begins a POST, and gives its stream with a way to leave. */
function begin(origin, session, path, headers) {
  const stream = session
    ? session.request({ ':method': 'POST', ':path': path, ...headers })
    : request(origin + path, { method: 'POST', headers, agent: false })
  const leave = () => (session ? stream.close(constants.NGHTTP2_CANCEL) : stream.destroy())
  return { stream: stream.on('error', () => {}), leave }
}

for (const protocol of PROTOCOLS) {
  t.test(`over ${protocol}`, async (t) => {
    let arrived = 0
    async function before(app) {
      await app.register(compress)
      app.addHook('preHandler', async () => void arrived++)
    }
    const host = await startHost(t, { protocol, before, commands })
    const session = protocol === 'HTTP/2' ? connect(host.origin) : undefined

    for (const { path, body, isPacked, moment, delay } of fc.sample(departures, { seed: 13, numRuns: 80 })) {
      const packing = isPacked && { 'content-encoding': 'gzip', 'accept-encoding': 'gzip' }
      const bytes = isPacked ? gzipSync(BODIES[body].body) : BODIES[body].body
      const { stream, leave } = begin(host.origin, session, path, { ...BODIES[body].headers, ...packing })
      if (moment === 'in the body') stream.write(bytes.subarray(0, bytes.length / 2))
      else stream.end(bytes)
      if (moment === 'in the answer') await once(stream, 'response')
      await sleep(delay)
      leave()
    }

    const lines = () => host.logs.filter(({ msg }) => msg === 'request')
    await until(() => lines().length === arrived && openSources === 0 && readdirSync(uploads).length === 0)
    session?.destroy()
    t.ok(arrived > 20)
    t.strictSame(
      lines().filter(({ status }) => status >= 500),
      [],
      "leaving is no fault of the server's",
    )
    t.equal((await host.send('POST', '/shop/text', BODIES.json)).text, TEXT)
  })
}
