import type { Position, Range, RenameParams, TextDocumentPositionParams } from 'vscode-languageserver'
import type { Survey } from '../../../check/checker.js'
import type { Place, Subject } from '../../../check/findings.js'
import type { Renaming } from '../../protocol.js'
import { TEMPLATE_FOLDERS } from '../meanings.js'
import { messagesIn } from '../message-keys.js'
import { holds, rangeOf, type Workspace } from '../workspace.js'
import { renameCommand } from './command.js'
import { renameMessage } from './message.js'
import { Plan, Refusal } from './plan.js'
import { renameTemplate } from './template.js'

interface Target {
  readonly subject: Subject
  readonly name: string
  readonly place: Place
}

export async function prepareRename(
  workspace: Workspace,
  { textDocument, position }: TextDocumentPositionParams,
): Promise<{ range: Range; placeholder: string } | undefined> {
  const target = await targetAt(workspace, textDocument.uri, position)
  return target && { range: rangeOf(target.place), placeholder: target.name }
}

export async function rename(
  workspace: Workspace,
  { textDocument, position, newName }: RenameParams,
): Promise<Renaming | undefined> {
  const { failure } = workspace.loader
  if (failure) throw new Refusal(`Nothing can be renamed while the config does not load. ${failure.message}`)
  const target = await targetAt(workspace, textDocument.uri, position)
  const survey = target && (await workspace.survey())
  if (!target || !survey) return undefined
  const { subject, name } = target
  // A template's name has no ending, but one who thinks of the file may well type it.
  const plan = new Plan(
    workspace,
    survey,
    name,
    subject in TEMPLATE_FOLDERS ? newName.replace(/\.hbs$/, '') : newName,
  )
  if (plan.to === name) return plan.renaming
  refuseIfOutdated(plan)
  refuseIfUnread(plan)
  if (subject === 'command') await renameCommand(plan)
  else if (subject === 'message') await renameMessage(plan)
  else await renameTemplate(plan, TEMPLATE_FOLDERS[subject] ?? '')
  return plan.renaming
}

async function targetAt(workspace: Workspace, uri: string, position: Position): Promise<Target | undefined> {
  const file = workspace.fileOf(uri)
  if (file?.endsWith('.json')) return keyAt(await workspace.survey(file), file, position)
  const [{ subject, name, place } = {}] = (await workspace.namesAt(uri, position))?.mentions ?? []
  if (!subject || !name || !place) return undefined
  const isRenamable = subject === 'command' || subject === 'message' || subject in TEMPLATE_FOLDERS
  // On a variable that holds the name, the rename is TypeScript's business.
  return isRenamable && (await workspace.textAt(place)) === name ? { subject, name, place } : undefined
}

function keyAt(survey: Survey | undefined, file: string, position: Position): Target | undefined {
  const messageFile = survey?.application.messageFiles.find((one) => one.file === file)
  const found = messageFile && [...messagesIn(messageFile)].find(([, { place }]) => holds(place, position))
  return found && { subject: 'message', name: found[0], place: found[1].place }
}

/** Paths, forms and rules are known only as they were saved. */
function refuseIfOutdated(plan: Plan): void {
  const { options, settings } = plan.survey.outdated
  const files = new Set([...settings, ...[...options.values()].flat()])
  if (files.size > 0) {
    plan.refuse(`save ${[...files].join(', ')} first, since options count only once they are saved.`)
  }
}

/** A file that the check has not understood may hold any use. */
function refuseIfUnread(plan: Plan): void {
  const { application, notes } = plan.survey
  const failure = application.failures.find(
    ({ message }) => !/^FC_(RULE_UNUSED|OPTION_UNDEFINED)/.test(message),
  )
  if (failure) plan.refuse(`not all uses are known while a file does not load. ${failure.message}`)
  if (notes.length > 0) plan.refuse(`not all uses are known without types. ${notes.join(' ')}`)
  if (plan.workspace.loader.configFile?.endsWith('js')) {
    plan.refuse('not all uses are known, since the config is JavaScript.')
  }
}
