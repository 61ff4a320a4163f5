/** What a rename cannot be sure of, it names: the texts, in any file of the application, that look like a use. */
import { statSync } from 'node:fs'
import { join, posix, resolve } from 'node:path'
import { listFiles, shown } from '../../../../core/base/files.js'
import { listCurrentFiles } from '../../../check/unsaved.js'
import { placeIn } from '../workspace.js'
import { type Plan, shownPlace } from './plan.js'

const TEXT_FILE = /\.([cm]?[jt]sx?|hbs|html?|css|json|webmanifest|xml|svg|txt|md|ya?ml|vue|svelte|sql|http)$/
const GENERATED = /^(dist|build|coverage)\/|(^|\/)(package-lock\.json|pnpm-lock\.yaml)$/
const CONFIG = /(^|\/)front\.config\.m?[jt]s$/
/** A larger file is data or a bundle, which nobody edits. */
const MOST_BYTES = 2_000_000

export const literally = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')

/** Its code, templates, messages, static files and tests. A folder with a config of its own is another application. */
export async function filesOfApplication({ workspace, survey }: Plan): Promise<string[]> {
  const { root, unsaved } = workspace
  const { settings, templateLines } = survey.application
  const all = await listCurrentFiles(root, unsaved)
  const others = all.filter((file) => CONFIG.test(file)).map((file) => `${posix.dirname(file)}/`)
  const own = all.filter((file) => !GENERATED.test(file) && !others.some((folder) => file.startsWith(folder)))
  const statics = (await listFiles(settings.public)).map((name) => shown(root, join(settings.public, name)))
  const isSmall = (file: string) =>
    (statSync(resolve(root, file), { throwIfNoEntry: false })?.size ?? 0) <= MOST_BYTES
  const texts = [...own, ...statics].filter((file) => TEXT_FILE.test(file) && isSmall(file))
  return [...new Set([...templateLines.keys(), ...survey.code.files, ...texts])]
}

/** Warns of each match that the plan leaves as it is. `what` is what it may be, such as "the old address". */
export async function nameLeftovers(
  plan: Plan,
  files: readonly string[],
  pattern: RegExp,
  what: string,
): Promise<void> {
  const places = new Set<string>()
  for (const file of files) {
    const document = await plan.workspace.documentOf(file)
    for (const { 0: found, index } of document.getText().matchAll(pattern)) {
      const place = placeIn(file, document, index, found.length)
      if (!plan.replaces(place)) places.add(shownPlace(place))
    }
  }
  if (places.size > 0) {
    plan.warnings.push(`Not changed, though it may be ${what}: ${[...places].join(', ')}.`)
  }
}

/** The check does not read tests or a browser's scripts, where a name may stand in quotes. */
export async function nameUnreadUses(plan: Plan, name: string, what: string): Promise<void> {
  const { application, code } = plan.survey
  const read = new Set([...application.templateLines.keys(), ...code.files])
  const files = (await filesOfApplication(plan)).filter(
    (file) => !read.has(file) && /\.([cm]?[jt]sx?|html?)$/.test(file),
  )
  await nameLeftovers(
    plan,
    files,
    new RegExp(`(?<=['"\`])${literally(name)}(?=['"\`])`, 'g'),
    `${what} "${name}"`,
  )
}
