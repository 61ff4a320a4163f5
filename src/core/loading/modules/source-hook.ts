/**
 * A module hook that stands between two registrations of tsx. It hands the later one the TypeScript of its
 * folder as written, before the earlier one compiles it by another project's tsconfig.
 */
import { readFileSync } from 'node:fs'
import type { InitializeHook, LoadFnOutput, LoadHook } from 'node:module'
import { fileURLToPath } from 'node:url'
import { isInside } from '../../base/files.js'
import { TYPESCRIPT } from './source-files.js'

export function sourceIn(folder: string, url: string, format?: string | null): LoadFnOutput | undefined {
  if (format !== 'module' || !url.startsWith('file:')) return undefined
  const path = fileURLToPath(url)
  if (!TYPESCRIPT.test(path) || !isInside(folder, path)) return undefined
  return { format, source: readFileSync(path), shortCircuit: true }
}

// What module.register() calls in the hooks' thread.

let ownFolder: string

export const initialize: InitializeHook<string> = (folder) => {
  ownFolder = folder
}

export const load: LoadHook = (url, context, next) =>
  sourceIn(ownFolder, url, context.format) ?? next(url, context)
