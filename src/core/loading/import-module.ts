import { register } from 'node:module'

let typeScriptEnabled: Promise<void> | undefined

/**
 * Imports through Node's own loader, so the host and the commands share one instance of the module.
 * tsx costs a thread and some memory, so it starts only when a TypeScript file turns up.
 */
export async function importModule(url: string): Promise<Record<string, unknown>> {
  if (/\.[cm]?tsx?$/.test(url)) await (typeScriptEnabled ??= enableTypeScript())
  return (await import(url)) as Record<string, unknown>
}

async function enableTypeScript(): Promise<void> {
  ;(await import('tsx/esm/api')).register()
  register('./esm-hook.js', import.meta.url)
}
