import { readFileSync } from 'node:fs'
import { register } from 'node:module'

let typeScriptEnabled: Promise<unknown> | undefined
let forcesModules = false

/**
 * Imports through Node's own loader, so the host and the commands share one instance of the module.
 * tsx costs some 20 MB, so it starts only when a TypeScript file turns up.
 */
export async function importModule(url: string): Promise<Record<string, unknown>> {
  if (/\.[cm]?tsx?$/.test(url)) {
    await (typeScriptEnabled ??= import('tsx/esm/api').then((tsx) => tsx.register()))
    if (!forcesModules && !isInModulePackage(new URL('.', url))) {
      register('./esm-hook.js', import.meta.url)
      forcesModules = true
    }
  }
  return (await import(url)) as Record<string, unknown>
}

function isInModulePackage(folder: URL): boolean {
  try {
    return /"type"\s*:\s*"module"/.test(readFileSync(new URL('package.json', folder), 'utf8'))
  } catch {
    const parent = new URL('..', folder)
    return parent.href !== folder.href && isInModulePackage(parent)
  }
}
