/** Middleware such as `express.json()` has read the body before the controller can. This puts it together again. */
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http'
import { Readable } from 'node:stream'
import type { FieldShape } from '../core/api/host.js'
import { HttpError } from '../core/base/http-error.js'
import { isRecord } from '../core/base/values.js'
import { splitName } from '../core/input/field-names.js'

const FORM = 'application/x-www-form-urlencoded'

interface ParsedRequest extends IncomingMessage {
  body?: unknown
  /** Where a parser's `verify` function, or a platform, commonly keeps the bytes. */
  rawBody?: unknown
}

interface Replay {
  headers: IncomingHttpHeaders
  body: Readable
  /** The bytes say what was sent, but in another spelling. */
  isRebuilt: boolean
  checkNames?: (input: FieldShape) => void
}

/** Undefined where the body is unread, or cannot be had from what the middleware left. */
export function parsedBodyOf(request: ParsedRequest): Replay | undefined {
  if (!request.readableDidRead) return undefined
  const headers = { ...request.headers }
  // The middleware has undone both.
  delete headers['content-encoding']
  delete headers['transfer-encoding']
  function replay(bytes: Uint8Array, isRebuilt: boolean): Replay {
    headers['content-length'] = String(bytes.length)
    return { headers, body: Readable.from([bytes], { objectMode: false }), isRebuilt }
  }

  const kept = [request.rawBody, request.body].find((value) => value instanceof Uint8Array)
  if (kept) return replay(kept, false)
  const type = headers['content-type']?.split(';')[0]?.trim().toLowerCase() ?? ''
  try {
    const text = textOf(request, type)
    if (text === undefined) return undefined
    headers['content-type'] = `${type}; charset=utf-8`
    const bytes = Buffer.from(text)
    const { body, rawBody } = request
    const rebuilt = replay(bytes, bytes.length !== Number(request.headers['content-length']))
    if (type === FORM && isRecord(body) && typeof rawBody !== 'string') {
      rebuilt.checkNames = (input) => refuseLostNames(body, input)
    }
    return rebuilt
  } catch {
    // It fails only if a command reads it, and so only after the guards.
    const error = new HttpError(400, 'The body is nested too deeply.')
    return { headers, body: new Readable().destroy(error), isRebuilt: true }
  }
}

function textOf({ body, rawBody }: ParsedRequest, type: string): string | undefined {
  const text = [rawBody, body].find((value) => typeof value === 'string')
  if (text !== undefined || body === undefined) return text
  if (/[/+]json$/.test(type)) return JSON.stringify(body)
  return type === FORM && isRecord(body) ? formOf(body) : undefined
}

/**
 * The extended parser reads `guests[0].name=Ann&guests[0].age=7` as `{ guests: [['Ann', '7']] }`. It shows as text
 * inside a list or an object, where the schema has an object.
 */
function refuseLostNames(fields: Record<string, unknown>, input: FieldShape): void {
  for (const [name, value] of Object.entries(fields)) {
    const shape = splitName(name).reduce<FieldShape | undefined>((parent, key) => parent?.child(key), input)
    if (typeof value !== 'string' && hasTextForObject(value, shape)) {
      throw new HttpError(
        500,
        'express.urlencoded() has dropped parts of the names of fields. Mount app.handle before it, or give it { verify: (request, _, bytes) => (request.rawBody = bytes) }.',
      )
    }
  }
}

function hasTextForObject(value: unknown, shape: FieldShape | undefined): boolean {
  if (!shape || shape.kind === 'any') return false
  if (typeof value !== 'object' || value === null) return shape.kind === 'object'
  if (Array.isArray(value) && shape.kind === 'object') return true
  return Object.entries(value).some(([key, part]) => hasTextForObject(part, shape.child(key)))
}

function formOf(fields: Record<string, unknown>): string {
  const form = new URLSearchParams()
  function add(name: string, value: unknown): void {
    if (Array.isArray(value)) {
      value.forEach((item, index) => add(typeof item === 'string' ? name : `${name}[${index}]`, item))
    } else if (isRecord(value)) {
      for (const [key, item] of Object.entries(value)) add(`${name}[${key}]`, item)
    } else form.append(name, String(value))
  }
  for (const [name, value] of Object.entries(fields)) add(name, value)
  return form.toString()
}
