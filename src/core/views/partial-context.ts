/** The copies that have getters, which a further partial must be given too. */
const made = new WeakSet<object>()

/**
 * The context of `{{> card item x=1}}`. Handlebars copies the item's own fields only, and so would lose the getters of
 * its class. They go on reading from the item itself, which may have private fields.
 */
export function withArguments(context: unknown, hash: object): object {
  const copy = Object.assign({}, context, hash)
  if (typeof context !== 'object' || context === null) return copy
  for (
    let owner: object | null = context;
    owner && owner !== Object.prototype;
    owner = Object.getPrototypeOf(owner) as object | null
  ) {
    // Enumerable fields of a plain object are all copied by now, and that is the common case.
    if (owner === context && !made.has(context)) continue
    for (const [name, field] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      if (!field.get || name in copy) continue
      Object.defineProperty(copy, name, { get: () => (context as Record<string, unknown>)[name] })
      made.add(copy)
    }
  }
  return copy
}
