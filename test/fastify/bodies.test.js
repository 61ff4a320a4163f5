/** Whatever a host's hooks do to a body, the request gets one answer. An escaped error would end this process. */
import { PassThrough, Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import fc from 'fast-check'
import LowestFastify from 'fastify-lowest'
import t from 'tap'
import { z } from 'zod'
import { command, echo } from '../support/app.js'
import { multipart, until } from '../support/visitor.js'
import { carrying, startHost } from './host.js'

const failingAfter = (share, error) => async (payload) => {
  const bytes = await buffer(payload)
  return Readable.from(
    (async function* () {
      if (share > 0) yield bytes.subarray(0, bytes.length * share)
      throw error
    })(),
  )
}
const inPieces = (bytes, size) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
    bytes.subarray(at * size, (at + 1) * size),
  )

/** What a `preParsing` hook does with the stream, and the status that must follow. */
const STREAMS = {
  untouched: [200, (payload) => payload],
  paused: [200, (payload) => payload.pause()],
  piped: [200, (payload) => payload.pipe(new PassThrough())],
  'decoded to text': [200, (payload) => payload.setEncoding('utf8')],
  'read and replaced': [200, async (payload) => Readable.from(inPieces(await buffer(payload), 997))],
  'replaced by plain arrays': [
    200,
    async (payload) => Readable.from([new Uint8Array(await buffer(payload))]),
  ],
  'read and not replaced': [500, async (payload) => (await buffer(payload), payload)],
  'replaced by objects': [500, async (payload) => (await buffer(payload), Readable.from([{}]))],
  'failing at once': [400, failingAfter(0, new Error('broken'))],
  'failing half-way': [400, failingAfter(0.5, new Error('broken'))],
  'failing with a status': [402, failingAfter(0.5, Object.assign(new Error('pay'), { statusCode: 402 }))],
  'failed already': [400, () => new PassThrough().on('error', () => {}).destroy(new Error('broken'))],
  'closed already': [400, () => new PassThrough().destroy()],
  stalled: [408, () => new PassThrough()],
}

/** What a `preValidation` hook then assigns to `request.body`. The first is from Fastify's own documentation. */
const ASSIGNMENTS = {
  spread: (body) => ({ ...body, key: 'value' }),
  same: (body) => body,
  nothing: () => undefined,
  null: () => null,
  text: () => 'text',
}

const ENCODINGS = {
  json: (word) => ({ word }),
  form: (word) => new URLSearchParams({ word }),
  multipart: (word) => multipart(['word', word], ['file', new File([word], 'a.txt')]),
}

function addHooks(app) {
  app.addHook('preParsing', async ({ headers }, _reply, payload) => STREAMS[headers['x-stream']][1](payload))
  app.addHook('preValidation', async (request) => {
    if (request.headers['x-wait'] === 'true') await sleep(2)
    request.body = ASSIGNMENTS[request.headers['x-assign']](request.body)
  })
}

const requests = fc.record({
  stream: fc.constantFrom(...Object.keys(STREAMS)),
  assign: fc.constantFrom(...Object.keys(ASSIGNMENTS)),
  encoding: fc.constantFrom(...Object.keys(ENCODINGS)),
  length: fc.constantFrom(1, 500, 40_000),
  hasLength: fc.boolean(),
  wait: fc.boolean(),
})

const HOSTS = [
  { name: 'over HTTP/1.1', protocol: 'HTTP/1.1' },
  { name: 'over HTTP/2', protocol: 'HTTP/2' },
  { name: 'in the lowest Fastify', protocol: 'HTTP/1.1', Fastify: LowestFastify },
]

for (const { name, protocol, Fastify } of HOSTS) {
  t.test(`each request gets one answer, ${name}`, async (t) => {
    const options = { methods: ['POST'], input: z.object({ word: z.string(), file: z.file().optional() }) }
    const host = await startHost(t, {
      protocol,
      Fastify,
      before: addHooks,
      commands: {
        Echo: command(options, answer),
        Hasty: command({ ...options, limits: { bodyTimeout: 10 } }, answer),
      },
    })
    const samples = fc.sample(requests, { seed: 13, numRuns: Number(process.env.RUNS ?? 150) })
    const wrong = []
    for (const sample of samples) {
      const word = 'é'.repeat(sample.length)
      const request = await carrying(ENCODINGS[sample.encoding](word), {
        'x-stream': sample.stream,
        'x-assign': sample.assign,
        'x-wait': sample.wait,
      })
      if (sample.hasLength) request.headers['content-length'] = request.body.length
      else if (protocol === 'HTTP/1.1') request.headers['transfer-encoding'] = 'chunked'
      const path = sample.stream === 'stalled' ? '/shop/hasty' : '/shop/echo'
      const { status, text } = await host.send('POST', path, request)
      if (status !== STREAMS[sample.stream][0] || (status === 200 && text !== word))
        wrong.push({ ...sample, status })
    }
    t.strictSame(wrong, [])
    t.equal(new Set(samples.map(({ stream }) => stream)).size, Object.keys(STREAMS).length, 'all were tried')
    const lines = () => host.logs.filter(({ msg }) => msg === 'request')
    await until(() => lines().length >= samples.length)
    t.equal(lines().length, samples.length, 'one log line each')
  })

  t.test(`a body of an unknown type is refused with or without a length, ${name}`, async (t) => {
    const commands = { Echo: echo({ methods: ['POST'], input: z.object({ word: z.string().optional() }) }) }
    const host = await startHost(t, { protocol, Fastify, commands })
    for (const length of [{}, { 'content-length': 4 }]) {
      const headers = { 'content-type': 'text/plain', ...length }
      t.equal((await host.send('POST', '/shop/echo', { headers, body: 'word' })).status, 415)
    }
    t.equal((await host.send('POST', '/shop/echo')).status, 200, 'no body at all')
  })
}

function answer(self) {
  return self.text(self.input.word)
}
