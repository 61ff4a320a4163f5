/** A quoted value, as in `no-cache="a, b"`, may hold commas. */
const DIRECTIVE = /(?:[^,"\s]|"[^"]*")+/g

export function madePrivate(policy: string): string {
  const rest = policy.match(DIRECTIVE)?.filter((directive) => !/^(public|private|s-maxage)/i.test(directive))
  return ['private', ...(rest ?? [])].join(', ')
}
