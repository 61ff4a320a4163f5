/**
 * The signature of a link is `<expiry>.<HMAC>`. It covers the command's name and the values of its input, and not the
 * address as it is spelled. So it holds under each of the command's paths, and a mail system may add parameters.
 */
import { createHmac, timingSafeEqual } from 'node:crypto'
import type { Settings } from '../api/config.js'
import type { Query } from '../api/context.js'
import { FrontError } from '../base/front-error.js'
import { toList } from '../base/values.js'
import { splitName } from '../input/field-names.js'
import { type Command, placeOf } from './command.js'

export const SIGNATURE_FIELD = '_signature'

/** A careless mail system appends its `?utm_source=…` to the last value. */
const SIGNATURE = /^([\da-z]{1,11})\.([\w-]{32})(?:$|\?)/

export function isCovered({ variables, input }: Command, name: string): boolean {
  const isField = (key: string) => variables.includes(key) || (input?.fields.has(key) ?? false)
  return isField(name) || isField(splitName(name)[0] ?? '')
}

/** The first signs, and all verify. */
export function secretsFor(command: Command, { secret }: Pick<Settings, 'secret'>): readonly string[] {
  if (secret) return secret
  throw new FrontError(
    'FC_CONFIG_INVALID',
    `${placeOf(command)} is "signed", but the config has no "secret". Make one with "openssl rand -base64 32", keep it in the environment, and write "secret: process.env.SECRET".`,
  )
}

/** `values` are the path's variables and the query, as a request will give them. */
export function signatureFor(command: Command, values: Query, expiresIn: number, settings: Settings): string {
  const [secret = ''] = secretsFor(command, settings)
  // Markdown's autolinks cut a final `_`. A zero before the expiry gives another HMAC, which every release accepts.
  for (let second = Math.ceil((Date.now() + expiresIn) / 1000); ; second++) {
    for (const zeros of ['', '0', '00']) {
      const expiry = zeros + second.toString(36)
      const mac = macOf(secret, command, expiry, values)
      if (!/[_-]$/.test(mac)) return `${expiry}.${mac}`
    }
  }
}

export function verify(command: Command, values: Query, settings: Settings): 'valid' | 'expired' | 'changed' {
  const given = values[SIGNATURE_FIELD]
  const [, expiry, mac] = (typeof given === 'string' && SIGNATURE.exec(given)) || []
  if (expiry === undefined || mac === undefined) return 'changed'
  const isOurs = secretsFor(command, settings).some((secret) =>
    timingSafeEqual(Buffer.from(mac), Buffer.from(macOf(secret, command, expiry, values))),
  )
  if (!isOurs) return 'changed'
  return parseInt(expiry, 36) * 1000 > Date.now() ? 'valid' : 'expired'
}

function macOf(secret: string, command: Command, expiry: string, values: Query): string {
  const covered = Object.keys(values)
    .filter((name) => values[name] !== undefined && isCovered(command, name))
    .sort()
    .map((name) => [name, toList(values[name])])
  return createHmac('sha256', secret)
    .update(JSON.stringify(['signed link', command.name, expiry, covered]))
    .digest('base64url')
    .slice(0, 32)
}
