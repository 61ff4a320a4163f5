import { toList } from '../base/values.js'

interface Variable {
  name: string
  /** The regular expression that limits it, with its parentheses, or nothing. */
  constraint: string
}

export interface Route {
  readonly pattern: string
  readonly methods: readonly string[]
  readonly parts: readonly (string | Variable)[]
  /** As a link spells them. */
  readonly encodedParts: readonly (string | Variable)[]
  readonly variables: readonly string[]
}

/** `admin/AddBook` is at `/admin/add-book`. */
export function conventionalPath(name: string): string {
  const dashed = name.replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1-$2').replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1-$2')
  return `/${dashed.toLowerCase()}`
}

/** `prefix` is the path of the command's scopes. */
export function routesOf(
  paths: string | readonly string[],
  defaultMethods: readonly string[],
  prefix = '',
): Route[] {
  return toList(paths).flatMap((path) => {
    const start = path.indexOf('/')
    const methods = start > 0 ? [path.slice(0, start - 1)] : defaultMethods
    return withAndWithoutOptional(prefix + path.slice(start)).map((spelling) => {
      const pattern = spelling.replace(/\/$/, '') || '/'
      const parts = parsePattern(pattern)
      return {
        pattern,
        methods,
        parts,
        encodedParts: parts.map((part) => (typeof part === 'string' ? encodeURI(part.toWellFormed()) : part)),
        variables: parts.flatMap((part) => (typeof part === 'string' ? [] : part.name)),
      }
    })
  })
}

function withAndWithoutOptional(pattern: string): string[] {
  return pattern.endsWith('?')
    ? [pattern.slice(0, -1), pattern.slice(0, pattern.lastIndexOf('/:'))]
    : [pattern]
}

/** find-my-way parses the same syntax for matching, but does not tell the parts. The two must agree. */
function parsePattern(pattern: string): Route['parts'] {
  const parts: (string | Variable)[] = []
  const tokens = /::|:([^/(.-]+)|(\*)|[^:*]+|:/y
  for (let token; (token = tokens.exec(pattern));) {
    const name = token[1] ?? token[2]
    if (name === undefined) {
      parts.push(token[0] === '::' ? ':' : token[0])
    } else {
      const constraint = leadingGroup(pattern.slice(tokens.lastIndex))
      tokens.lastIndex += constraint.length
      parts.push({ name, constraint })
    }
  }
  return parts
}

function leadingGroup(text: string): string {
  if (!text.startsWith('(')) return ''
  for (let at = 0, depth = 0; at < text.length; at++) {
    if (text[at] === '\\') at++
    else if (text[at] === '(') depth++
    else if (text[at] === ')' && --depth === 0) return text.slice(0, at + 1)
  }
  return text
}
