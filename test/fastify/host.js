/** Somebody's Fastify, with the controller as a guest below /shop. */
import { once } from 'node:events'
import { Agent, request } from 'node:http'
import { connect } from 'node:http2'
import { buffer } from 'node:stream/consumers'
import CurrentFastify from 'fastify'
import frontCommand from 'front-command/fastify'
import { project } from '../support/folder.js'

export const PROTOCOLS = ['HTTP/1.1', 'HTTP/2']

const root = project()

/** `before` sets up the host's own plugins, hooks and routes. The rest of the options is the config. */
export async function startHost(t, options) {
  const { Fastify = CurrentFastify, protocol, fastify, before, commands = {}, ...config } = options
  const logs = []
  const logger = { stream: { write: (line) => logs.push(JSON.parse(line)) } }
  const app = Fastify({ logger, http2: protocol === 'HTTP/2', ...fastify })
  await before?.(app)
  await app.register(frontCommand, { root, prefix: '/shop', ...config })
  for (const [name, Class] of Object.entries(commands)) app.frontCommand.register(name, Class)
  const origin = await app.listen({ port: 0, host: '127.0.0.1' })
  const client = protocol === 'HTTP/2' ? http2Client(origin) : http1Client(origin)
  t.teardown(() => (client.close(), app.close()))

  async function send(method, path, { headers, body } = {}) {
    const response = await client.send(method, path, headers, body)
    const bytes = await buffer(response.stream)
    const text = bytes.toString()
    return { status: response.status, headers: response.headers, bytes, text, json: () => JSON.parse(text) }
  }
  return { app, origin, logs, send, get: (path, headers) => send('GET', path, { headers }) }
}

/** It keeps its connection, so a request that spoils it fails the next. */
function http1Client(origin) {
  const agent = new Agent({ keepAlive: true })
  return {
    close: () => agent.destroy(),
    async send(method, path, headers, body) {
      const outgoing = request(origin, { method, path, headers, agent }).on('error', () => {})
      const [stream] = await once(outgoing.end(body), 'response')
      return { status: stream.statusCode, headers: stream.headers, stream }
    },
  }
}

/** Like most HTTP/2 clients, it sends no Content-Length unless it is given one. */
function http2Client(origin) {
  const session = connect(origin).on('error', () => {})
  return {
    close: () => session.destroy(),
    async send(method, path, given, body) {
      const stream = session.request({ ':method': method, ':path': path, ...given }, { endStream: !body })
      if (body) stream.end(body)
      const [headers] = await once(stream, 'response')
      return { status: headers[':status'], headers, stream }
    },
  }
}

/** The headers and the body of a request that carries JSON, URLSearchParams or FormData. */
export async function carrying(content, headers) {
  const isForm = content instanceof FormData || content instanceof URLSearchParams
  const encoded = isForm ? new Response(content) : Response.json(content)
  const body = Buffer.from(await encoded.arrayBuffer())
  return { body, headers: { 'content-type': encoded.headers.get('content-type'), ...headers } }
}
