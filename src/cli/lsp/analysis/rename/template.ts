/** Renames a view, a layout or a partial, in every theme. */
import { posix } from 'node:path'
import { type Path, walk } from '../../../../core/views/syntax-tree.js'
import type { Subject } from '../../../check/findings.js'
import { FORM_PARTIALS } from '../../../check/library-models.js'
import { TEMPLATE_FOLDERS } from '../meanings.js'
import { placeIn } from '../workspace.js'
import { nameUnreadUses } from './leftovers.js'
import { type Plan, shownPlace } from './plan.js'
import { computedUses, textsLike } from './texts.js'

const NAME = /^[\p{L}_][\p{L}\d_-]*([./][\p{L}\d_][\p{L}\d_-]*)*$/u
const FOUND_BY_NAME = [
  'error',
  'layouts/main',
  ...Object.keys(FORM_PARTIALS).map((name) => `partials/${name}`),
]
/** Where code that the check could not follow would have a template's name. */
const NEIGHBOURS = /^(forward|render|view|layout|fragment|form)$/

export async function renameTemplate(plan: Plan, folder: string): Promise<void> {
  const { application, mentions } = plan.survey
  const [from, to] = [folder + plan.from, folder + plan.to]
  const all = application.viewSets.flatMap(({ templates }) => [...templates])
  const files = new Set(all.filter(([name]) => name === from).map(([, { file }]) => file))

  if (files.size === 0) plan.refuse('it has no file of its own.')
  if (!NAME.test(plan.to)) plan.refuse('use letters, digits, "-" and "_", with "/" between folders.')
  if (kindOf(to) !== kindOf(from)) {
    plan.refuse('its folder or its extension would make it another kind of template.')
  }
  if (all.some(([name]) => name !== from && name.toLowerCase() === to.toLowerCase())) {
    plan.refuse('that name is taken.')
  }
  const reserved = [from, to].find((name) => FOUND_BY_NAME.includes(name))
  if (reserved) plan.refuse(`the library finds ${reserved}.hbs by its name.`)
  if (from.startsWith('partials/')) {
    refuseIfShadowed(
      plan,
      [from, to].map((name) => name.slice('partials/'.length)),
    )
  }

  // `forward('partials/row')` and `{{> row}}` name the same file.
  for (const [subject, prefix] of Object.entries(TEMPLATE_FOLDERS) as [Subject, string][]) {
    if (!from.startsWith(prefix)) continue
    const name = from.slice(prefix.length)
    const [computed] = await computedUses(plan, [subject], name)
    if (computed && (prefix !== '' || !kindOf(from).includes('/'))) {
      plan.refuse(`${shownPlace(computed)} computes the name of a ${subject}, which may be this one.`)
    }
    const uses = mentions.filter((mention) => mention.subject === subject && mention.name === name)
    await plan.replaceUses(uses, to.slice(prefix.length))
    if (subject === 'partial') await replaceClosings(plan, name, to.slice(prefix.length))
  }
  const stray = (await textsLike(plan, plan.from)).find(
    ({ isWhole, neighbour }) => isWhole && NEIGHBOURS.test(neighbour),
  )
  if (stray) plan.refuse(`the text at ${shownPlace(stray.place)} may mean it too.`)
  for (const file of files) plan.move(file, `${file.slice(0, -`${from}.hbs`.length)}${to}.hbs`)
  await nameUnreadUses(plan, plan.from, 'the template')
}

function kindOf(name: string): string {
  const folder = /^(layouts|partials|themes)\//.exec(name)?.[0] ?? ''
  const extension = posix.extname(name)
  return folder + (['.txt', '.xml'].includes(extension) ? extension : '')
}

/** An inline partial or a fragment's block takes the place of the file, for some callers. */
function refuseIfShadowed(plan: Plan, names: readonly string[]): void {
  for (const { file, facts } of plan.survey.application.viewSets.flatMap(({ templates }) => [
    ...templates.values(),
  ])) {
    const blocks = facts.calls.flatMap(({ name, subject }) => (name === 'fragment' ? (subject ?? []) : []))
    const twin = names.find((name) => facts.inlinePartials.includes(name) || blocks.includes(name))
    if (twin) plan.refuse(`${file} has an inline partial or a fragment named "${twin}".`)
  }
}

/** `{{#> card}}` ends with `{{/card}}`. */
async function replaceClosings(plan: Plan, name: string, newName: string): Promise<void> {
  const templates = new Set(
    plan.survey.application.viewSets.flatMap(({ templates }) => [...templates.values()]),
  )
  for (const { file, program } of templates) {
    const ends: hbs.AST.Position[] = []
    walk(program, (node) => {
      const isBlock = node.type === 'PartialBlockStatement'
      if (isBlock && ((node as hbs.AST.PartialBlockStatement).name as Path).original === name) {
        ends.push(node.loc.end)
      }
    })
    for (const { line, column } of ends) {
      const document = await plan.workspace.documentOf(file)
      const at = document
        .getText()
        .lastIndexOf(name, document.offsetAt({ line: line - 1, character: column }) - name.length)
      plan.replace(placeIn(file, document, at, name.length), newName)
    }
  }
}
