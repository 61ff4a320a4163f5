/** Lines and columns count from 1. A file that does not load may have neither. */
export interface Place {
  readonly file: string
  readonly line?: number
  readonly column?: number
  readonly endColumn?: number
}

/** What a name in a template or a command is meant to name. */
export type Subject =
  | 'field'
  | 'value'
  | 'view'
  | 'layout'
  | 'partial'
  | 'helper'
  | 'fragment'
  | 'section'
  | 'command'
  | 'parameter'
  | 'file'
  | 'asset'
  | 'form-field'
  | 'message'
  | 'argument'

/** The "did you mean" of a finding. */
export interface Fix {
  readonly written: string
  readonly meant: string
}

export interface Finding extends Partial<Place> {
  readonly severity: 'error' | 'warning'
  readonly kind: Subject | 'load' | 'language' | 'access'
  readonly message: string
  readonly fix?: Fix
}

/** The outcome of one check. */
export interface Report {
  readonly findings: readonly Finding[]
  /** How many names were checked, and where those stand that could not be. */
  readonly checked: number
  readonly unchecked: readonly Place[]
  /** Why a whole kind of check did not run. */
  readonly notes: readonly string[]
}

export function byPlace(a: Partial<Place>, b: Partial<Place>): number {
  return (
    (a.file ?? '').localeCompare(b.file ?? '', 'en') ||
    (a.line ?? 0) - (b.line ?? 0) ||
    (a.column ?? 0) - (b.column ?? 0)
  )
}
