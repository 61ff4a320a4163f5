import { once } from 'node:events'
import { request } from 'node:http'
import { connect } from 'node:net'
import { buffer } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'

export const HTML = { accept: 'text/html' }
export const JSON_ONLY = { accept: 'application/json' }

/** Sends paths exactly as they are written, keeps cookies, and follows no redirect. */
export class Visitor {
  cookies = {}

  constructor(origin, headers = {}) {
    this.origin = new URL(origin).origin
    this.headers = headers
  }

  get(path, headers) {
    return this.send('GET', path, { headers })
  }

  /** `form` is an object, a URL-encoded text or a FormData. */
  post(path, form = '', headers) {
    return this.send('POST', path, { form, headers })
  }

  async send(method, path, { form, json, body, headers } = {}) {
    const given =
      form instanceof FormData ? form : typeof form === 'object' ? new URLSearchParams(form) : undefined
    const content = json !== undefined ? Response.json(json) : new Response(given ?? form ?? body)
    const type =
      typeof form === 'string' ? 'application/x-www-form-urlencoded' : content.headers.get('content-type')
    const payload = Buffer.from(await content.arrayBuffer())
    const cookie = Object.entries(this.cookies)
      .map((pair) => pair.join('='))
      .join('; ')
    const sent = {
      ...(cookie && { cookie }),
      ...(type && { 'content-type': type, 'content-length': payload.length }),
      ...this.headers,
      ...headers,
    }
    const outgoing = request(this.origin, { method, path, headers: sent, agent: false }).on('error', () => {})
    const [response] = await once(outgoing.end(payload), 'response')
    for (const line of response.headers['set-cookie'] ?? []) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line)
      if (value) this.cookies[name] = value
      else delete this.cookies[name]
    }
    const bytes = await buffer(response)
    const text = bytes.toString()
    const token = /name="_token" value="([^"]+)"/.exec(text)?.[1]
    return {
      status: response.statusCode,
      headers: response.headers,
      bytes,
      text,
      token,
      json: () => JSON.parse(text),
    }
  }

  /** A socket on which `text` has been sent. What comes back gathers in its `received`. */
  async open(text) {
    const socket = connect(new URL(this.origin).port, '127.0.0.1').on('error', () => {})
    socket.received = ''
    socket.on('data', (chunk) => (socket.received += chunk))
    await once(socket, 'connect')
    socket.write(text)
    return socket
  }
}

export function multipart(...entries) {
  const data = new FormData()
  for (const [name, value] of entries) data.append(name, value)
  return data
}

/** Waits for a truthy value. The limit is only there to fail instead of hanging. */
export async function until(probe, limit = 20_000) {
  for (const giveUpAt = Date.now() + limit; Date.now() < giveUpAt; await sleep(15)) {
    const value = await probe()
    if (value) return value
  }
  throw new Error(`This never came true: ${probe}`)
}

/** A promise that the test resolves by calling its `open`. */
export function gate() {
  let open
  return Object.assign(new Promise((resolve) => (open = resolve)), { open })
}
