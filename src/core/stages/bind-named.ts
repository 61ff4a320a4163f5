import type { Exchange } from '../dispatch/exchange.js'
import { instanceOf } from '../dispatch/process.js'
import { HttpError } from '../http-error.js'
import { conversionFor, convertFields } from './convert.js'
import { FieldNode } from './field-tree.js'
import type { Shape } from './shape.js'
import { validate } from './validate.js'

/** Takes only what the schema names: a request has many headers and cookies that are not the command's. */
export async function bindNamed(
  exchange: Exchange,
  source: 'headers' | 'cookies',
  shape: Shape,
): Promise<void> {
  const { request } = exchange
  const root = new FieldNode()
  for (const [name, { kind }] of shape.fields) {
    const value = source === 'headers' ? request.headers[name.toLowerCase()] : request.cookies[name]
    const isList = source === 'headers' && kind === 'list'
    if (value !== undefined) root.put(name, isList ? String(value).split(/\s*,\s*/) : value)
    exchange.varyBy(source === 'headers' ? name : 'Cookie')
  }
  const conversion = conversionFor(exchange, false)
  const verdict = await validate(shape, convertFields(root, shape, conversion), exchange, conversion.hints)
  if (verdict.errors) {
    throw new HttpError(422, `The request's ${source} are not valid.`, { errors: verdict.errors })
  }
  Object.assign(instanceOf(exchange), { [source]: verdict.value })
}
