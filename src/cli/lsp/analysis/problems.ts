/** The remarks on an application, as diagnostics. */
import { DiagnosticSeverity, Range } from 'vscode-languageserver'
import { codeOf } from '../../check/output.js'
import type { Problem } from '../protocol.js'
import { type Remark, remarksOn } from './remarks.js'
import { rangeOf, type Workspace } from './workspace.js'

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  note: DiagnosticSeverity.Information,
}

export async function problemsIn(workspace: Workspace): Promise<Problem[]> {
  const problems = []
  for (const remark of await remarksOn(workspace)) problems.push(await problemOf(remark, workspace))
  return problems
}

async function problemOf(remark: Remark, workspace: Workspace): Promise<Problem> {
  const { loader } = workspace
  // What concerns the whole application is shown at the top of its config.
  const hasFile = remark.file !== undefined && workspace.has(remark.file)
  const place = hasFile ? { ...remark, file: remark.file } : { file: loader.configFile ?? 'package.json' }
  const document = await workspace.documentOf(place.file)
  let range = rangeOf(place)
  if (range.start.character === range.end.character) {
    // Without an end, it takes the rest of the line. A parser may name the line after the last.
    const line = Math.min(range.start.line, document.lineCount - 1)
    const text = document.getText(Range.create(line, 0, line + 1, 0)).trimEnd()
    const start = Math.min(Math.max(range.start.character, text.search(/\S|$/)), text.length)
    range = Range.create(line, start, line, text.length)
  }
  const { severity, message, fix } = remark
  const problem = {
    uri: document.uri,
    diagnostic: {
      range,
      severity: SEVERITIES[severity],
      source: 'front-command',
      code: codeOf(remark),
      message,
    },
  }
  const at = fix ? offsetOfName(document.getText(range), fix.written) : -1
  if (!fix || at < 0) return problem
  const { line, character } = range.start
  const replaced = Range.create(line, character + at, line, character + at + fix.written.length)
  return { ...problem, fix: { written: fix.written, edit: { range: replaced, newText: fix.meant } } }
}

/** The name may be one part of what is marked, as in `lines[0].amuont`, or not be written there at all. */
function offsetOfName(marked: string, name: string): number {
  const isInWord = (at: number) => /\w/.test(marked.charAt(at - 1) + marked.charAt(at + name.length))
  let at = name ? marked.indexOf(name) : -1
  while (at >= 0 && isInWord(at)) at = marked.indexOf(name, at + 1)
  return at
}
