/** Middleware such as `express.json()` has read the body before the controller can. This puts it together again. */
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http'
import { Readable } from 'node:stream'
import { HttpError } from '../core/base/http-error.js'
import { isRecord } from '../core/base/values.js'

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
}

/** The ways to name the items of a list in a form. */
type ItemName = (list: string, index: number) => string
const repeated: ItemName = (list) => list
const ITEM_NAMES: ItemName[] = [repeated, (list) => `${list}[]`, (list, index) => `${list}[${index}]`]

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
    return replay(bytes, bytes.length !== Number(request.headers['content-length']))
  } catch (cause) {
    // It fails only if a command reads it, and so only after the guards.
    const error = cause instanceof HttpError ? cause : new HttpError(400, 'The body is nested too deeply.')
    return { headers, body: new Readable().destroy(error), isRebuilt: true }
  }
}

function textOf({ body, rawBody, headers }: ParsedRequest, type: string): string | undefined {
  const text = [rawBody, body].find((value) => typeof value === 'string')
  if (text !== undefined || body === undefined) return text
  if (/[/+]json$/.test(type)) return JSON.stringify(body)
  if (type !== 'application/x-www-form-urlencoded' || !isRecord(body)) return undefined
  const isFlat = Object.values(body).every((value) => typeof value === 'string')
  if (!isFlat && !headers['content-encoding']) refuseLostNames(body, Number(headers['content-length']))
  return formOf(body, repeated)
}

/**
 * The extended parser reads `guests[0].name=Ann&guests[0].age=7` as the list `['Ann', '7']`. The only trace is that
 * the body was longer than any spelling of what is left.
 */
function refuseLostNames(fields: Record<string, unknown>, sentLength: number): void {
  const lengths = ITEM_NAMES.map((itemName) => formOf(fields, itemName))
    .flatMap((form) => [form, form.replaceAll('+', '%20')])
    .flatMap((form) => [form.length, form.replace(/%5[BD]/g, decodeURIComponent).length])
  if (sentLength > Math.min(...lengths) && !lengths.includes(sentLength)) {
    throw new HttpError(
      500,
      'express.urlencoded() has dropped parts of the names of fields. Mount app.handle before it, or give it { verify: (request, _, bytes) => (request.rawBody = bytes) }.',
    )
  }
}

function formOf(fields: Record<string, unknown>, itemName: ItemName): string {
  const form = new URLSearchParams()
  function add(name: string, value: unknown): void {
    if (Array.isArray(value)) {
      value.forEach((item, index) =>
        add(typeof item === 'string' ? itemName(name, index) : `${name}[${index}]`, item),
      )
    } else if (isRecord(value)) {
      for (const [key, item] of Object.entries(value)) add(`${name}[${key}]`, item)
    } else form.append(name, String(value))
  }
  for (const [name, value] of Object.entries(fields)) add(name, value)
  return form.toString()
}
