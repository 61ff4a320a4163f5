export type Awaitable<T> = T | Promise<T>

/** Like `then`, but at once where there is nothing to wait for. Most stages of most requests have nothing. */
export function andThen<Value, Result>(
  value: Awaitable<Value>,
  next: (value: Value) => Awaitable<Result>,
): Awaitable<Result> {
  return value instanceof Promise ? value.then(next) : next(value)
}
