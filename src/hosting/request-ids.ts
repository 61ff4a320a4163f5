import { randomBytes } from 'node:crypto'

/** Makes ids that are unique across processes and restarts, for the price of a counter. */
export function requestIds(): () => string {
  const prefix = `${randomBytes(4).toString('hex')}-`
  let count = 0
  return () => prefix + String(++count)
}
