/** A report as text for people, as JSON, and as GitHub's annotations. */
import { relative, resolve, sep } from 'node:path'
import type { ErrorCode } from '../../core/base/front-error.js'
import type { Finding, Place, Report } from './findings.js'

/** The mistakes that also have an error of their own at run time. */
const CODES: Partial<Record<Finding['kind'], ErrorCode>> = {
  view: 'FC_VIEW_NOT_FOUND',
  layout: 'FC_VIEW_NOT_FOUND',
  partial: 'FC_PARTIAL_NOT_FOUND',
  helper: 'FC_HELPER_NOT_FOUND',
  message: 'FC_MESSAGE_NOT_FOUND',
  asset: 'FC_ASSET_NOT_FOUND',
  command: 'FC_COMMAND_NOT_FOUND',
}
const MOST_FILES_NAMED = 10

export function hasErrors({ findings }: Report): boolean {
  return findings.some(({ severity }) => severity === 'error')
}

export function asText(report: Report): string {
  const lines = report.findings.map(lineOf)
  return [...lines, ...(lines.length > 0 ? [''] : []), ...summaryOf(report)].join('\n')
}

export function lineOf({ kind, severity, file, line, column, message }: Finding): string {
  if (kind === 'load') return message
  const place = line ? `${file}:${line}` : file
  const text = severity === 'warning' ? `warning: ${message}` : message
  if (CODES[kind]) return `${CODES[kind]}: ${place}: ${text}`
  return `${place}:${column ?? 1} ${text}`
}

export function countsOf({ findings }: Report): string {
  const warnings = findings.filter(({ severity }) => severity === 'warning').length
  const errors = findings.length - warnings
  // A script may look for this sentence, and a warning that a new release adds must not take it away.
  if (errors === 0) return `No problems found.${warnings > 0 ? ` ${counted(warnings, 'warning')}.` : ''}`
  return `${counted(errors, 'problem')} found${warnings > 0 ? `, and ${counted(warnings, 'warning')}` : ''}.`
}

function summaryOf(report: Report): string[] {
  const { checked, unchecked, notes } = report
  const total = counted(checked + unchecked.length, 'name')
  const share =
    unchecked.length === 0 ? `Checked all ${total}.` : `Checked ${checked} of ${total}. Unchecked:`
  return [countsOf(report), ...notes, share, ...uncheckedLines(unchecked)]
}

function uncheckedLines(places: readonly Place[]): string[] {
  const byFile = new Map<string, Set<number | undefined>>()
  for (const { file, line } of places) byFile.set(file, (byFile.get(file) ?? new Set()).add(line))
  const lines = [...byFile].map(([file, numbers]) => `  ${file}:${[...numbers].join(', ')}`)
  const further = lines.length - MOST_FILES_NAMED
  if (further <= 1) return lines
  return [...lines.slice(0, MOST_FILES_NAMED), `  and ${further} more files, which --format json lists`]
}

const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? '' : 's'}`

export function asJson(report: Report): string {
  const findings = report.findings.map((finding) => ({ ...finding, code: codeOf(finding) }))
  return JSON.stringify({ ...report, findings }, null, 2)
}

export function codeOf({ kind, message }: Pick<Finding, 'kind' | 'message'>): string | undefined {
  return kind === 'load' ? /^FC_\w+/.exec(message)?.[0] : CODES[kind]
}

/** GitHub wants paths from the top of the repository, of which the application may be one folder. */
export function asAnnotations(report: Report, root: string): string {
  const top = process.env.GITHUB_WORKSPACE ?? process.cwd()
  const annotations = report.findings.map(({ severity, file, line, column, endColumn, message }) => {
    const path = file && line ? relative(top, resolve(root, file)).replaceAll(sep, '/') : undefined
    const properties = Object.entries({
      title: 'front-command check',
      file: path,
      line,
      col: column,
      endColumn,
    })
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => `${name}=${escaped(String(value), /[%\r\n:,]/g)}`)
    return `::${severity} ${properties.join(',')}::${escaped(message, /[%\r\n]/g)}`
  })
  return [...annotations, ...summaryOf(report)].join('\n')
}

const escaped = (text: string, special: RegExp) => text.replace(special, encodeURIComponent)
