/** The addresses that hold a command's name: its conventional path, and `?command=`. */
import type { Command } from '../../../../core/commands/command.js'
import { conventionalPath } from '../../../../core/commands/routes.js'
import { placeIn } from '../workspace.js'
import { type Plan, shownPlace } from './plan.js'

const literally = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')

/** Without a `path` of its own, a command answers at its name. */
export async function followPath(plan: Plan, command: Command): Promise<void> {
  const { application, mentions } = plan.survey
  const [from, to] = [conventionalPath(command.name), conventionalPath(plan.to)]
  if (command.options.path !== undefined || from === to) return
  const rival = application.commands?.all.find(({ routes }) => routes.some(({ pattern }) => pattern === to))
  if (rival) plan.refuse(`it would answer at ${to}, where ${rival.label} does.`)
  for (const { subject, name, place } of mentions) {
    if (subject !== 'file' || name !== from) continue
    const path = { ...place, endColumn: (place.column ?? 1) + from.length }
    if ((await plan.workspace.textAt(path)) !== from) {
      plan.refuse(
        `its address would change to ${to}, and ${shownPlace(place)} gets the old one from a variable.`,
      )
    }
    plan.replace(path, to)
  }
  // The check looks only at `href` and `src`, and a form or htmx has other attributes.
  await replaceAll(
    plan,
    application.templateLines.keys(),
    new RegExp(`(?<==["'])${literally(from)}(?=["'?#])`, 'g'),
    to,
  )
  plan.warnings.push(
    `The address of ${plan.to} changes from ${from} to ${to}. To keep links from elsewhere working, give it path: '${from}'.`,
  )
}

/** As in `href="/?command=Search"`, and in a hidden input or a button by that name. */
export async function followParameter(plan: Plan, { name }: Command): Promise<void> {
  const { application, code } = plan.survey
  const { commandParameter } = application.settings
  if (!commandParameter) return
  const [key, value] = [literally(commandParameter), `${literally(name)}(?![\\p{L}\\d_/-])`]
  const control = `\\sname=["']?${key}["'\\s>]`
  const templates = [...application.templateLines.keys()]
  const spellings: [readonly string[], string][] = [
    [[...templates, ...code.files], `(?<=[?&;]${key}=)${value}`],
    [templates, `(?<=\\s${key}=["'])${value}`],
    [templates, `(?<=${control}[^<>]*value=["']?)${value}|(?<=\\svalue=["']?)${value}(?=[^<>]*${control})`],
  ]
  let count = 0
  for (const [files, pattern] of spellings) {
    count += await replaceAll(plan, files, new RegExp(pattern, 'giu'), plan.to)
  }
  if (count > 0) {
    plan.warnings.push(`The address ?${commandParameter}=${name} changes to ?${commandParameter}=${plan.to}.`)
  }
}

async function replaceAll(
  plan: Plan,
  files: Iterable<string>,
  pattern: RegExp,
  text: string,
): Promise<number> {
  let count = 0
  for (const file of files) {
    const document = await plan.workspace.documentOf(file)
    for (const { 0: found, index } of document.getText().matchAll(pattern)) {
      plan.replace(placeIn(file, document, index, found.length), text)
      count++
    }
  }
  return count
}
