import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto'

/** 32 MB for each hash. A stored hash names its own costs, so these can rise. */
const COSTS = [2 ** 15, 8, 3]

function derive(password: string, salt: string, [N, r, p]: number[]): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(password.normalize('NFKC'), salt, 32, { N, r, p, maxmem: 2 ** 28 }, (error, key) =>
      error ? reject(error) : resolve(key),
    )
  })
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('base64url')
  return ['scrypt', COSTS.join(','), salt, (await derive(password, salt, COSTS)).toString('base64url')].join(
    '$',
  )
}

/** Without a hash it takes as long, so the time does not tell which names exist. */
export async function isPassword(password: string, hash: string | undefined): Promise<boolean> {
  const [, costs = COSTS.join(','), salt = '', key] = hash?.split('$') ?? []
  const derived = await derive(password, salt, costs.split(',').map(Number))
  return key !== undefined && timingSafeEqual(derived, Buffer.from(key, 'base64url'))
}

export const randomPassword = () => randomBytes(10).toString('hex')
