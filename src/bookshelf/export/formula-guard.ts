/**
 * A spreadsheet runs a cell that begins with `=`, `+`, `-` or `@`. An apostrophe in front makes it text.
 * A text that already looks guarded gets another, so that an import can always take one off.
 */
export const guarded = (text: string) => (/^'*[=+\-@]/.test(text) ? `'${text}` : text)
export const unguarded = (text: string) => (/^'+[=+\-@]/.test(text) ? text.slice(1) : text)
