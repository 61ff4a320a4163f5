/**
 * Node.js remembers each package.json that it has looked for in vain. So a package that a reload has missed would
 * stay missing after `npm install`, unless Node.js is kept from looking where the package is going to be.
 */
import { isBuiltin } from 'node:module'
import { dirname, join } from 'node:path'
import { findUp, readSource } from './source-files.js'

const NOWHERE = '/.nowhere'

/** True for what looks like a package's name, if neither a `node_modules` nor the importer's own package has it. */
export function isAbsentPackage(specifier: string, importer: string): boolean {
  const [name] = /^(@[^/]+\/)?\w[^/:]*(?=\/|$)/.exec(specifier) ?? []
  if (!name || isBuiltin(specifier) || process.versions.pnp) return false
  if (findUp(join('node_modules', name), dirname(importer))) return false
  const manifest = readSource(findUp('package.json', dirname(importer)) ?? '')
  return /"name"\s*:\s*"(.*?)"/.exec(manifest)?.[1] !== name
}

/** The importer's URL, moved to a folder that does not exist. A tsconfig's `paths` still apply there. */
export function movedAway(url: string): string {
  return url.replace(/^file:\/\/(?!\/\w:)/, `file://${NOWHERE}`)
}

export function movedBack(path: string): string {
  return path.startsWith(NOWHERE) ? path.slice(NOWHERE.length) : path
}
