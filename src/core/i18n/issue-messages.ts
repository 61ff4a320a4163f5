/** Zod words its messages for programmers. These are the keys of messages for visitors. */
import { z } from 'zod'

type Issue = z.core.$ZodRawIssue

/** By what is measured: the keys for too little, and for too much. */
const BOUNDS: Record<string, [string, string] | undefined> = {
  string: ['front.tooShort', 'front.tooLong'],
  array: ['front.tooFew', 'front.tooMany'],
  set: ['front.tooFew', 'front.tooMany'],
  number: ['front.tooSmall', 'front.tooLarge'],
  int: ['front.tooSmall', 'front.tooLarge'],
  bigint: ['front.tooSmall', 'front.tooLarge'],
  date: ['front.tooEarly', 'front.tooLate'],
}

const FORMATS: Record<string, string | undefined> = {
  email: 'front.notEmail',
  url: 'front.notUrl',
  regex: 'front.wrongFormat',
}

export function messageKeyOf(issue: Issue): string | undefined {
  const { input, code } = issue
  if (issue.inst instanceof z.core.$ZodCheckMimeType) return 'front.fileType'
  if (code === 'custom') return undefined
  if (input === undefined || (input === '' && code !== 'invalid_type')) return 'front.required'
  switch (code) {
    case 'invalid_type':
      return issue.expected === 'int' ? 'front.notWhole' : undefined
    case 'invalid_value':
      return 'front.notChoice'
    case 'invalid_format':
      return FORMATS[issue.format]
    case 'too_small':
      return excludesNumber(issue) ? 'front.notAbove' : BOUNDS[issue.origin]?.[0]
    case 'too_big':
      if (issue.origin === 'file') return 'front.fileTooLarge'
      return excludesNumber(issue) ? 'front.notBelow' : BOUNDS[issue.origin]?.[1]
    default:
      return undefined
  }
}

/** As `positive()` excludes 0. */
const excludesNumber = ({ input, inclusive }: Issue) =>
  inclusive === false && (typeof input === 'number' || typeof input === 'bigint')
