/** A quoted value, as in `no-cache="a, b"`, may hold commas. */
const DIRECTIVE = /(?:[^,"\s]|"[^"]*")+/g

/** Only without an argument: `private="x-user"` lets a shared cache keep all but that header. */
export function hasDirective(policy: string, name: string): boolean {
  return policy.toLowerCase().match(DIRECTIVE)?.includes(name) ?? false
}

export function madePrivate(policy: string): string {
  const rest = policy.match(DIRECTIVE)?.filter((directive) => !/^(public|private|s-maxage)/i.test(directive))
  return ['private', ...(rest ?? [])].join(', ')
}
