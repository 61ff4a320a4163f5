/** The addresses that hold a command's name: its conventional path, and `?command=`. */
import type { Command } from '../../../../core/commands/command.js'
import { conventionalPath } from '../../../../core/commands/routes.js'
import { placeIn } from '../workspace.js'
import { filesOfApplication, literally, nameLeftovers } from './leftovers.js'
import { type Plan, shownPlace } from './plan.js'

/** Before an address stands a quote, an `=`, a variable's end or a host. Else it is the end of another, or a closing tag. */
const BEFORE_ADDRESS = String.raw`(?<=^|[\s"'\`=(}>,\\]|//[\w.:\[\]-]+)`
const AFTER_ADDRESS = String.raw`(?![\w-]|/[\w$:{])`

/** Without a `path` of its own, a command answers at its name, after the paths of its scopes. */
export async function followPath(plan: Plan, command: Command): Promise<void> {
  const [from, to] = [conventionalPath(command.name), conventionalPath(plan.to)]
  if (command.options.path !== undefined || from === to) return
  const prefix = command.scopes.map(({ path = '' }) => path).join('')
  const answeringAt = (path: string) =>
    plan.survey.application.commands?.all.filter(({ routes }) =>
      routes.some(({ pattern }) => pattern === prefix + path),
    ) ?? []
  const rival = answeringAt(to).find(({ host }) => host?.shape === command.host?.shape)
  if (rival) plan.refuse(`it would answer at ${prefix + to}, where ${rival.label} does.`)
  // A link that is written out may be meant for another command at that address, with another host or method.
  if (prefix === '' && answeringAt(from).length === 1) await rewriteLinks(plan, from, to)
  plan.warnings.push(
    `The address of ${plan.to} changes from ${prefix + from} to ${prefix + to}. To keep links from elsewhere working, give it path: '${from}'.`,
  )
  // Any other such text may as well be a path on disk or on another server.
  const address = literally(prefix + from).replace(/:\w[^/]*/g, '[^/\\n]+')
  const pattern = new RegExp(BEFORE_ADDRESS + address + AFTER_ADDRESS, 'gim')
  await nameLeftovers(plan, await filesOfApplication(plan), pattern, `the old address ${prefix + from}`)
}

async function rewriteLinks(plan: Plan, from: string, to: string): Promise<void> {
  const { application, mentions } = plan.survey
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
  await followComputedTargets(plan, from, to)
  // The check looks only at `href` and `src`, and a form or htmx has other attributes.
  await replaceAll(
    plan,
    application.templateLines.keys(),
    new RegExp(`(?<==["'])${literally(from)}(?=["'?#])`, 'g'),
    to,
  )
}

/** As in redirect(`/report?min=${min}`), where the check knows that an address is given, and not which. */
async function followComputedTargets(plan: Plan, from: string, to: string): Promise<void> {
  const beginning = new RegExp(`^['"\`]${literally(from)}[?#]`)
  for (const { subject, name, place } of plan.survey.mentions) {
    if (subject !== 'command' || name !== undefined) continue
    const { column = 1 } = place
    const written = await plan.workspace.textAt({ ...place, endColumn: column + from.length + 2 })
    if (beginning.test(written)) {
      plan.replace({ ...place, column: column + 1, endColumn: column + 1 + from.length }, to)
    }
  }
}

/** As in `href="/?command=Search"`, and in a hidden input or a button by that name. */
export async function followParameter(plan: Plan, { name }: Command): Promise<void> {
  const { application } = plan.survey
  const { commandParameter } = application.settings
  if (!commandParameter) return
  const [key, value] = [literally(commandParameter), `${literally(name)}(?![\\p{L}\\d_/-])`]
  const control = `\\sname=["']?${key}["'\\s>]`
  const files = await filesOfApplication(plan)
  const pages = files.filter((file) => /\.(hbs|html?)$/.test(file))
  const spellings: [readonly string[], string][] = [
    [files.filter((file) => !file.endsWith('.md')), `(?<=[?&;]${key}=)${value}`],
    [pages, `(?<=\\s${key}=["'])${value}`],
    [pages, `(?<=${control}[^<>]*value=["']?)${value}|(?<=\\svalue=["']?)${value}(?=[^<>]*${control})`],
  ]
  let count = 0
  for (const [some, pattern] of spellings) {
    count += await replaceAll(plan, some, new RegExp(pattern, 'giu'), plan.to)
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
