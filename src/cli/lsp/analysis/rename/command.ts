/** Renames a command: its file, its class, and its name in templates, code, the config and the access list. */
import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import { findNodeAtLocation, parseTree } from 'jsonc-parser'
import type TypeScript from 'typescript'
import { shown } from '../../../../core/base/files.js'
import { toList } from '../../../../core/base/values.js'
import { type Command, matchesGlob, UNKNOWN } from '../../../../core/commands/command.js'
import { ACCESS_FILE } from '../../../check/access-list.js'
import type { Mention } from '../../../check/mentions.js'
import { keyOf } from '../../../check/results.js'
import { placeIn } from '../workspace.js'
import { followParameter, followPath } from './addresses.js'
import { moveModule } from './imports.js'
import { nameUnreadUses } from './leftovers.js'
import { type Plan, shownPlace } from './plan.js'
import { computedUses, refuseIfComputedFrom, sourceOf, textsLike } from './texts.js'

const NAME = /^([\p{L}\d_-]+\/)*\p{L}[\p{L}\d_]*$/u
const sameLetters = (a: string | undefined, b: string) => a?.toLowerCase() === b.toLowerCase()

export async function renameCommand(plan: Plan): Promise<void> {
  const { to, survey } = plan
  const { commands, settings } = survey.application
  const command = commands?.find(plan.from)
  if (!command) return plan.refuse('there is no such command.')
  const { name } = command
  const newFile = shown(settings.root, join(settings.commands, `${to}Command${posix.extname(command.file)}`))

  if (!NAME.test(to)) plan.refuse('use a name such as ShowBook or admin/Import.')
  if (to.endsWith('Command')) plan.refuse('leave out "Command", which only the file and the class have.')
  if (name === UNKNOWN || sameLetters(to, UNKNOWN)) plan.refuse(`the library finds ${UNKNOWN} by its name.`)
  const isTaken = commands?.find(to) !== undefined || existsSync(join(settings.root, newFile))
  if (isTaken && !sameLetters(to, name)) plan.refuse('that name is taken.')

  const uses = survey.mentions.filter((use) => use.subject === 'command' && sameLetters(use.name, name))
  await plan.replaceUses(uses, to)
  await quoteKeys(plan, uses)
  refuseIfConfigLosesIt(
    plan,
    command,
    new Set(uses.filter(({ isInConfig }) => isInConfig).map(({ place }) => keyOf(place))).size,
  )
  if (to === name) return

  await followPath(plan, command)
  await followParameter(plan, command)
  const texts = await textsLike(plan, name)
  // A property's value, such as a heading, is only a word, unless something computes a command's name.
  const stray = texts.find(({ isWhole, role }) => isWhole && role === 'other')
  if (stray) plan.refuse(`the text at ${shownPlace(stray.place)} may mean it too.`)
  refuseIfComputedFrom(plan, texts, await computedUses(plan, ['command'], name))
  await renameClass(plan, command)
  await renameInAccessList(plan, name)
  await moveModule(plan, command.file, newFile)
  await nameUnreadUses(plan, name, 'the command')
}

/** A key of `auth.rules` may stand without quotes, but not with a folder in it. */
async function quoteKeys(plan: Plan, uses: readonly Mention[]): Promise<void> {
  if (!plan.to.includes('/')) return
  for (const { place } of uses) {
    const { endColumn = 1 } = place
    const after = await plan.workspace.textAt({ ...place, column: endColumn, endColumn: endColumn + 1 })
    if (after === ':') plan.replace(place, `'${plan.to}'`)
  }
}

/** Rules and interceptors find a command by its name, so a rename must not change which of them hold. */
function refuseIfConfigLosesIt(plan: Plan, { name }: Command, replaced: number): void {
  const { home, auth, interceptors } = plan.survey.application.settings
  const globs = [
    ...Object.keys(auth.rules),
    ...interceptors.flatMap(({ include, exclude }) => [...toList(include), ...toList(exclude)]),
  ]
  const changed = globs.find(
    (glob) => !sameLetters(glob, name) && matchesGlob(name, glob) !== matchesGlob(plan.to, glob),
  )
  if (changed) {
    const change = matchesGlob(name, changed) ? 'no longer' : 'then'
    plan.refuse(
      `"${changed}" in the config would ${change} match it, which changes its access or its interceptors.`,
    )
  }
  if ([home, auth.login, ...globs].filter((written) => sameLetters(written, name)).length > replaced) {
    plan.refuse('the config names it in a way that cannot be followed. Write the name out there first.')
  }
}

/** Others import the class as the default, under a name of their own. */
async function renameClass(plan: Plan, { file, label }: Command): Promise<void> {
  const [from, to] = [posix.basename(label), `${posix.basename(plan.to)}Command`]
  const { ts, source } = await sourceOf(plan, file)
  const document = await plan.workspace.documentOf(file)
  const names: TypeScript.Identifier[] = []
  const visit = (node: TypeScript.Node): void => {
    if (ts.isIdentifier(node)) names.push(node)
    ts.forEachChild(node, visit)
  }
  visit(source)
  const isDefault = (node: TypeScript.Declaration) =>
    ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Default
  const isOwnName = source.statements.some(
    (node) => ts.isClassDeclaration(node) && node.name?.text === from && isDefault(node),
  )
  if (!isOwnName || names.some(({ text }) => text === to)) return
  for (const node of names.filter(({ text }) => text === from)) {
    plan.replace(placeIn(file, document, node.getStart(), from.length), to)
  }
}

async function renameInAccessList(plan: Plan, name: string): Promise<void> {
  const document = await plan.workspace.documentOf(ACCESS_FILE)
  const tree = parseTree(document.getText())
  const key = tree && findNodeAtLocation(tree, [name])?.parent?.children?.[0]
  if (key) plan.replace(placeIn(ACCESS_FILE, document, key.offset + 1, key.length - 2), plan.to)
}
