/**
 * Keeps sessions, each a set of text fields, and rate counts. Every method must be atomic.
 * Times are in milliseconds. Throw `HttpError(503)` when the store is out of reach.
 * A call that gets no answer within the command's `timeout`, or 2.5 s if that is longer, counts as such a 503.
 */
export interface Store {
  /** Starts a session, in place of any that has this id. One with a field `user` is signed in, and worth most. */
  create(id: string, fields: Record<string, string>, ttl: number): Promise<void>
  /** The fields of a live session, whose life starts again at `ttl`. */
  read(id: string, ttl: number): Promise<Record<string, string> | undefined>
  /** Writes one field. Resolves to false, and writes nothing, if the session is gone. */
  set(id: string, key: string, value: string): Promise<boolean>
  /** Like `set`, but also false if the field exists. */
  add(id: string, key: string, value: string): Promise<boolean>
  /** Removes a field and resolves to what it held. */
  take(id: string, key: string): Promise<string | undefined>
  destroy(id: string): Promise<void>
  /** Counts one more in the key's window, which the first count opens. */
  increment(key: string, window: number): Promise<{ count: number; resetIn: number }>
  close?(): unknown
}

export function isStore(value: unknown): boolean {
  const methods = ['create', 'read', 'set', 'add', 'take', 'destroy', 'increment'] satisfies (keyof Store)[]
  return methods.every((method) => typeof (value as Partial<Store> | undefined)?.[method] === 'function')
}
