/** Renames a message's key, in every language. */
import { applyEdits, findNodeAtLocation, modify, parseTree } from 'jsonc-parser'
import { Range } from 'vscode-languageserver'
import { type Translation, translationsOf } from '../message-keys.js'
import { nameUnreadUses } from './leftovers.js'
import { type Plan, shownPlace } from './plan.js'
import { computedUses, refuseIfComputedFrom, textsLike } from './texts.js'

const KEY = /^[\p{L}\d_-]+(\.[\p{L}\d_-]+)*$/u
/** The library's own messages, and the labels of fields. */
const FOUND_BY_NAME = /^(front|fields)\./

export async function renameMessage(plan: Plan): Promise<void> {
  const { from, to, survey } = plan
  const { application, mentions } = survey
  const translations = translationsOf(from, application)
  const reserved = [from, to].find((key) => FOUND_BY_NAME.test(key))
  if (reserved) plan.refuse(`the library finds "${reserved}" by its name.`)
  if (translations.length === 0) plan.refuse('no locale file has it.')
  if (!KEY.test(to)) plan.refuse('use letters, digits, "-" and "_", with "." between groups.')
  const keys = application.messageFiles.flatMap(({ messages }) => [...messages.keys()])
  const clash = keys.find(
    (key) => key !== from && (`${key}.`.startsWith(`${to}.`) || to.startsWith(`${key}.`)),
  )
  if (clash) plan.refuse(`there is a message "${clash}".`)

  await plan.replaceUses(
    mentions.filter(({ subject, name }) => subject === 'message' && name === from),
    to,
  )
  const texts = await textsLike(plan, from)
  for (const { place, isWhole, role } of texts) {
    if (!isWhole || role === 'argument of a helper') continue
    // Any error's message may be a key, so the text need not pass through `t` to be one.
    if (role !== 'zod message') plan.refuse(`the text at ${shownPlace(place)} may mean it too.`)
    plan.replace(place, to)
  }
  const others = texts.filter(({ place }) => !plan.replaces(place))
  refuseIfComputedFrom(plan, others, await computedUses(plan, ['message'], from))
  for (const translation of translations) await renameKey(plan, translation)
  await nameUnreadUses(plan, from, 'the message')
}

async function renameKey(plan: Plan, { path, place, text: message }: Translation): Promise<void> {
  const group = path
    .slice(0, -1)
    .map((name) => `${name}.`)
    .join('')
  const rest = plan.to.slice(group.length)
  const isFlat = path.at(-1)?.includes('.')
  if (plan.to.startsWith(group) && (isFlat || !rest.includes('.'))) return plan.replace(place, rest)

  const document = await plan.workspace.documentOf(place.file)
  const before = document.getText()
  if (!parseTree(before)) plan.refuse(`${place.file} is not UTF-8.`)
  const indent = /^[ \t]+(?=")/m.exec(before)?.[0] ?? '  '
  const formattingOptions = { insertSpaces: !indent.startsWith('\t'), tabSize: indent.length }
  const set = (text: string, at: readonly string[], value: string | undefined) =>
    applyEdits(text, modify(text, [...at], value, { formattingOptions }))
  const after = set(set(before, outermostAlone(before, path), undefined), plan.to.split('.'), message)
  plan.edit(place.file, Range.create(document.positionAt(0), document.positionAt(before.length)), after)
}

/** A group that holds nothing else goes with its message. */
function outermostAlone(text: string, path: readonly string[]): readonly string[] {
  const tree = parseTree(text)
  const isAlone = (at: readonly string[]) =>
    tree && findNodeAtLocation(tree, at.slice(0, -1))?.children?.length === 1
  let outermost = path
  while (outermost.length > 1 && isAlone(outermost)) outermost = outermost.slice(0, -1)
  return outermost
}
