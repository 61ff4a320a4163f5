import { readdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { REPO } from './folder.js'

/** The pages of the manual, by their paths in the repository. */
export const DOCS = readdirSync(join(REPO, 'docs'), { recursive: true })
  .filter((path) => path.endsWith('.md'))
  .map((path) => `docs/${path}`)
  .sort()

/** The text of the page with this file name, in whichever folder it is. */
export function docsPage(name) {
  const path = DOCS.find((page) => basename(page) === name)
  if (!path) throw new Error(`The manual has no page ${name}.`)
  return readFileSync(join(REPO, path), 'utf8')
}
