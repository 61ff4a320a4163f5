import { closest, distance } from 'fastest-levenshtein'
import type { z } from 'zod'

/** Each has a section in docs/reference/errors.md. */
export type ErrorCode =
  | 'FC_ASSET_NOT_FOUND'
  | 'FC_BAD_OUTCOME'
  | 'FC_COMMAND_CLASH'
  | 'FC_COMMAND_INVALID'
  | 'FC_COMMAND_LOAD'
  | 'FC_COMMAND_NOT_FOUND'
  | 'FC_CONFIG_INVALID'
  | 'FC_EXTERNAL_REDIRECT'
  | 'FC_FIELD_MISSING'
  | 'FC_FILE_ENCODING'
  | 'FC_FILE_EXISTS'
  | 'FC_FORWARD_LOOP'
  | 'FC_HELPER_NOT_FOUND'
  | 'FC_LISTEN_FAILED'
  | 'FC_LOCALE_INVALID'
  | 'FC_MESSAGE_NOT_FOUND'
  | 'FC_NO_ADDRESS'
  | 'FC_OPTION_UNDEFINED'
  | 'FC_OUTPUT_INVALID'
  | 'FC_PARTIAL_NOT_FOUND'
  | 'FC_PATH_CLASH'
  | 'FC_RULE_UNUSED'
  | 'FC_TEMPLATE_FAILED'
  | 'FC_TEMPLATE_SYNTAX'
  | 'FC_URL_INCOMPLETE'
  | 'FC_USAGE'
  | 'FC_VIEW_NOT_FOUND'

interface FrontErrorOptions extends ErrorOptions {
  /** Where the mistake stands, for tools that point to it. */
  file?: string
  line?: number
}

/** A developer's mistake. The message says what, where and how to fix it; a visitor never sees it. */
export class FrontError extends Error {
  override name = 'FrontError'
  readonly file: string | undefined
  readonly line: number | undefined

  constructor(
    readonly code: ErrorCode,
    message: string,
    options: FrontErrorOptions = {},
  ) {
    super(`${code}: ${message}`, options)
    this.file = options.file
    this.line = options.line
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

export function nearestName(name: string, known: Iterable<string>): string | undefined {
  const names = [...known]
  if (names.length === 0 || name.length > 100) return undefined
  const nearest = closest(name, names)
  return distance(name.toLowerCase(), nearest.toLowerCase()) <= Math.max(2, name.length / 3)
    ? nearest
    : undefined
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const nearest = nearestName(name, known)
  return nearest === undefined ? '' : ` Did you mean "${nearest}"?`
}

export function describeIssues(error: z.ZodError): string {
  return (
    error.issues
      // Zod's own message for a record's key does not say what is wrong with it.
      .map((issue) =>
        issue.code === 'invalid_key' ? { ...issue, ...issue.issues[0], path: issue.path } : issue,
      )
      .map(({ path, message }) => (path.length ? `${path.join('.')}: ${message}` : message))
      .join('; ')
  )
}
