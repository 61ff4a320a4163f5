import { type FieldError, notFound } from '../base/http-error.js'
import type { Exchange } from '../exchange/exchange.js'
import { conversionFor, Submission } from '../forms/sent/index.js'
import { validate } from '../input/validate.js'

/**
 * Gives the command an `input` of the valid fields of its address: enough to find a record. Those that are `needed`
 * may also come from the submission's body, and their errors are returned.
 */
export async function bindAddress(
  exchange: Exchange,
  forwarded: object | undefined,
  submission: Submission | undefined,
  needed: readonly string[],
): Promise<FieldError[]> {
  const address = new Submission(exchange)
  const conversion = conversionFor(exchange, false)
  const input: Record<string, unknown> = { ...forwarded }
  const errors: FieldError[] = []
  for (const [name, shape] of exchange.running.input?.fields ?? []) {
    const isNeeded = needed.includes(name) || Object.hasOwn(exchange.request.params, name)
    const source = isNeeded && submission ? submission : address
    if (Object.hasOwn(input, name) || !(isNeeded || source.has(name))) continue
    const result = await validate(shape, source.field(name, shape, conversion), exchange, conversion)
    if (!result.errors) input[name] = result.value
    else if (isNeeded) errors.push(...result.errors.map(({ message }) => ({ field: name, message })))
  }
  exchange.useInput(input)
  return errors
}

/** While a form is only shown, `input` holds enough for `defaults()` to find its record. */
export async function bindFormAddress(exchange: Exchange, forwarded?: object): Promise<void> {
  const { routes, variables, needsOfLoad } = exchange.running
  const inEveryPath = variables.filter((name) => routes.every((route) => route.variables.includes(name)))
  const errors = await bindAddress(exchange, forwarded, exchange.submission, [...inEveryPath, ...needsOfLoad])
  if (errors.length > 0) throw notFound()
}
