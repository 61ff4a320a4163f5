import { join } from 'node:path'
import type { Settings } from '../api/config.js'
import { listFiles, readText, shown } from '../base/files.js'
import { FrontError } from '../base/front-error.js'
import { BUILT_IN_HELPERS } from '../views/helpers.js'
import { parseTemplate, type Template } from '../views/template.js'
import { ViewSet } from '../views/view-set.js'
import { type ViewProbe, Views } from '../views/views.js'

interface Options {
  probe?: ViewProbe
  /** For a caller that keeps templates from one load to the next. */
  parse?: typeof parseTemplate
  /** For an editor, whose files may not be saved yet. */
  list?: (folder: string) => Promise<string[]>
  read?: typeof readText
}

export async function loadViews(
  settings: Settings,
  { probe, parse = parseTemplate, list = listFiles, read = readText }: Options = {},
): Promise<Views> {
  const { root, views: folder } = settings
  const helpers = { ...BUILT_IN_HELPERS, ...settings.helpers, ...probe?.helpers }
  const base = new Map<string, Template>()
  const themes = new Map<string, Map<string, Template>>()
  const problems: FrontError[] = []

  for (const file of await list(folder)) {
    const [, theme, name] = /^(?:themes\/([^/]+)\/)?(.+)\.hbs$/.exec(file) ?? []
    if (name === undefined) continue
    if (theme && !themes.has(theme)) themes.set(theme, new Map())
    try {
      const path = join(folder, file)
      const template = parse(await read(root, path), shown(root, path), name.startsWith('layouts/'), helpers)
      probe?.instrument(template, helpers)
      const templates = themes.get(theme ?? '') ?? base
      templates.set(name, template)
    } catch (error) {
      if (!(error instanceof FrontError)) throw error
      problems.push(error)
    }
  }
  const [first, ...others] = problems
  if (first) {
    throw Object.assign(first, { message: [first, ...others].map(({ message }) => message).join('\n') })
  }

  const setOf = (templates: Map<string, Template>) =>
    new ViewSet(templates, helpers, shown(root, folder), settings.optimizeViews)
  return new Views(
    setOf(base),
    new Map([...themes].map(([name, own]) => [name, setOf(new Map([...base, ...own]))])),
  )
}
