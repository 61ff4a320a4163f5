import { HttpError } from '../base/http-error.js'
import type { Exchange } from '../exchange/exchange.js'
import { convertFields } from '../input/convert.js'
import { FieldNode } from '../input/field-tree.js'
import type { Shape } from '../input/shape.js'
import { validate } from '../input/validate.js'
import { conversionFor } from '../forms/sent/index.js'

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
    exchange.notes.varyBy(source === 'headers' ? name : 'Cookie')
  }
  const conversion = conversionFor(exchange, false)
  const result = await validate(shape, convertFields(root, shape, conversion), exchange, conversion)
  if (result.errors) {
    throw new HttpError(422, `The request's ${source} are not valid.`, { errors: result.errors })
  }
  Object.assign(exchange.instance, { [source]: result.value })
}
