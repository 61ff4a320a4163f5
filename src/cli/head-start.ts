/**
 * How `serve` begins. Where module hooks run in a thread, Node.js would load the library, and only then start that
 * thread and wait for it to load tsx. Here the two load side by side.
 */
import Module, { createRequire } from 'node:module'
import { findConfig } from '../core/loading/find-config.js'
import { canRequireModules } from '../core/loading/modules/commonjs.js'
import { hasSoundRegisterHooks } from '../core/loading/modules/register.js'
import { isBun, isDeno } from '../core/loading/modules/runtimes.js'
import type { Flags } from './flags.js'
import { nodeFlags, tuneForStart } from './v8-flags.js'

export async function run(flags: Flags): Promise<void> {
  const willUseTsx = !isBun && !isDeno && findConfig(flags.config)?.endsWith('ts')
  const loadsSideBySide = willUseTsx && !hasSoundRegisterHooks() && mayRequireLibrary()
  if (loadsSideBySide) loadInHooksThread(['tsx/esm/api', '../core/loading/modules/hooks.js'])
  // Only now, since V8 drops the compiled code that comes with Node.js once a flag has changed.
  tuneForStart()
  // Unlike an import, this does not ask the busy thread about each of the library's files.
  if (loadsSideBySide) createRequire(import.meta.url)('../core/controller.js')
  await (await import('./serve.js')).run(flags)
}

/** `require` would pass by the hooks of another tool, such as a tracer or Yarn's Plug'n'Play. */
function mayRequireLibrary(): boolean {
  // Node.js 22.12 warns of it. The flag came with the version that no longer does.
  const isQuiet = process.allowedNodeEnvironmentFlags.has('--trace-require-module')
  return canRequireModules && isQuiet && !/--(import|(experimental-)?loader)\b/.test(nodeFlags)
}

/** Registers a module without hooks, which does not wait for its imports. Their real use reports any failure. */
function loadInHooksThread(specifiers: string[]): void {
  const urls = JSON.stringify(specifiers.map((specifier) => import.meta.resolve(specifier)))
  const code = `for (const url of ${urls}) import(url).catch(() => {})`
  Module.register(`data:text/javascript,${encodeURIComponent(code)}`)
}
