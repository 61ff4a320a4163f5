/**
 * What the editor marks. An error or a warning is true of the texts in the editor. What is known only from an earlier
 * state of some file is a note that says so, and never stands in that file.
 */
import { resolve } from 'node:path'
import { shown } from '../../../core/base/files.js'
import type { Checker, Review } from '../../check/checker.js'
import type { Finding } from '../../check/findings.js'
import { filesLoadedBy, realPathOf } from '../../check/outdated.js'
import { CODE_FILE, savedTextsOfEdited } from '../../check/unsaved.js'
import type { Workspace } from './workspace.js'

export type Remark = Omit<Finding, 'severity'> & { severity: Finding['severity'] | 'note' }

const PRINTS =
  "This prints while the file loads, which the editor does too. The output is in the editor's log."
const OF_THE_TEXT_ALONE = /^FC_(TEMPLATE_SYNTAX|LOCALE_INVALID|FILE_ENCODING)/

export async function remarksOn(workspace: Workspace): Promise<Remark[]> {
  const { checker } = workspace.loader
  if (!checker) return configFailure(workspace)
  const review = await checker.review(workspace.unsaved)
  const { report, outdated } = review
  const prints = workspace.loader.prints.filter(
    ({ path }) => !outdated.edited.has(shown(workspace.root, path)),
  )
  return [
    ...(await findingsOf(review, checker, workspace)),
    ...report.notes.map((message): Remark => ({ severity: 'warning', kind: 'load', message })),
    ...prints.map(({ path, line }): Remark => ({
      severity: 'note',
      kind: 'load',
      file: path,
      line,
      message: PRINTS,
    })),
  ]
}

/** It is withdrawn by an edit to any file that may be its cause. */
async function configFailure({
  loader: { failure, configFile },
  unsaved,
  root,
}: Workspace): Promise<Remark[]> {
  if (!failure) return []
  const causes = filesLoadedBy(configFile ?? root).add(realPathOf(resolve(root, failure.file ?? '')))
  const mayRepair = ([path, saved]: [string, string | undefined]) =>
    saved === undefined ? CODE_FILE.test(path) : causes.has(realPathOf(path))
  return [...(await savedTextsOfEdited(unsaved))].some(mayRepair) ? [] : [failure]
}

async function findingsOf(review: Review, checker: Checker, workspace: Workspace): Promise<Remark[]> {
  const { report, application, outdated } = review
  const unsaved = new Set([...outdated.settings, ...[...outdated.options.values()].flat()])
  const broken = brokenFilesOf(review)
  if (unsaved.size + broken.size === 0) return [...report.findings]

  // The config may say anew where the folders are, and which helpers there are.
  const isSure = ({ message }: Finding) => outdated.settings.length === 0 || OF_THE_TEXT_ALONE.test(message)
  const sure = report.findings.filter(isSure)
  const taken = new Set(sure.map(keyOf))
  const others = [...report.findings, ...(await checker.findAsLastLoaded(workspace.unsaved))]
  const inDoubt = [unsaved, broken, application.unsureCommands, application.brokenTemplates]
  const earlier = [...new Map(others.map((finding) => [keyOf(finding), finding])).values()].filter(
    (finding) =>
      !taken.has(keyOf(finding)) &&
      finding.file !== undefined &&
      workspace.has(finding.file) &&
      !inDoubt.some((files) => files.has(finding.file ?? '')),
  )
  const states = [
    ...(unsaved.size > 0 ? [`the saved ${listed(unsaved)}`] : []),
    ...(broken.size > 0 ? [`${listed(broken)} as last loaded`] : []),
  ]
  const asNote = (finding: Finding): Remark => {
    return {
      ...finding,
      severity: 'note',
      fix: undefined,
      message: `With ${states.join(', and ')}: ${finding.message}`,
    }
  }
  return [...sure, ...earlier.map(asNote)]
}

/** Those for whose sake the check may have left something out. */
function brokenFilesOf({ application, outdated }: Review): Set<string> {
  const { unsureCommands, shapelessTemplates, locales, failures } = application
  const ofMessages = failures.filter(({ message }) => !locales && message.startsWith('FC_LOCALE_INVALID'))
  return new Set([
    ...[...unsureCommands].filter((file) => !outdated.options.has(file)),
    ...shapelessTemplates,
    ...ofMessages.flatMap(({ file }) => file ?? []),
  ])
}

const keyOf = ({ kind, file, line, column }: Finding) => `${kind} ${file}:${line}:${column}`

function listed(files: ReadonlySet<string>): string {
  const [first, ...others] = files
  return others.length > 2 ? `${first} and ${others.length} more files` : [...files].join(', ')
}
