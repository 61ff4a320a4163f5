/**
 * Node.js never forgets an ES module, so importing edited files again would leak at each reload.
 * Instead esbuild bundles the commands folder in memory, and the bundle runs as a function that the
 * garbage collector can take. What lies outside the folder is imported normally, once.
 */
import { realpath } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { build, type BuildFailure } from 'esbuild'
import type { Settings } from '../api/config.js'
import { listFiles, shown } from '../base/files.js'
import { FrontError, messageOf } from '../base/front-error.js'
import type { CommandSource } from '../commands/command.js'
import { bundlePlugin } from './bundle-plugin.js'

export const COMMAND_FILE = /(?<=[^/])Command\.m?[jt]s$/

type Bundle = (
  outside: Map<string, unknown>,
  collect: (modules: { default?: unknown }[]) => void,
) => Promise<void>

export async function loadCommands({ root, commands }: Settings): Promise<CommandSource[]> {
  const files = (await listFiles(commands)).filter((file) => COMMAND_FILE.test(file))
  if (files.length === 0) return []
  const folder = await realpath(commands)
  const outside = new Map<string, unknown>()
  const code = await bundle(root, folder, files, outside)

  let modules: { default?: unknown }[] = []
  try {
    await evaluate(code, folder)(outside, (collected) => (modules = collected))
  } catch (cause) {
    throw new FrontError('FC_COMMAND_LOAD', `${placeOf(cause, root, folder)}: ${messageOf(cause)}`, { cause })
  }
  return files.map((file, index) => ({
    name: file.replace(COMMAND_FILE, ''),
    file: shown(root, join(commands, file)),
    exported: modules[index]?.default,
  }))
}

async function bundle(
  root: string,
  folder: string,
  files: string[],
  outside: Map<string, unknown>,
): Promise<string> {
  const imports = files.map((file, index) => `import * as m${index} from ${JSON.stringify(`./${file}`)}`)
  try {
    const { outputFiles } = await build({
      stdin: {
        contents: `${imports.join('\n')}\n__collect([${files.map((_, index) => `m${index}`).join()}])`,
        resolveDir: folder,
      },
      absWorkingDir: folder,
      plugins: [bundlePlugin(folder, outside)],
      bundle: true,
      write: false,
      format: 'esm',
      platform: 'node',
      target: `node${process.versions.node}`,
      // Packages must resolve to the very file that Node.js would take.
      conditions: ['module-sync'],
      mainFields: ['main'],
      ignoreAnnotations: true,
      keepNames: true,
      sourcemap: 'inline',
      sourcesContent: false,
      sourceRoot: `${pathToFileURL(folder).href}/`,
      banner: { js: `(async function (__outside, __collect) { 'use strict';` },
      footer: { js: '})' },
      logLevel: 'silent',
    })
    return outputFiles[0]?.text ?? ''
  } catch (cause) {
    const problems = (cause as Partial<BuildFailure>).errors?.map(({ location, text }) =>
      location ? `${shown(root, resolve(folder, location.file))}:${location.line}: ${text}` : text,
    )
    throw new FrontError('FC_COMMAND_LOAD', problems?.join('\n') ?? messageOf(cause))
  }
}

function evaluate(code: string, folder: string): Bundle {
  // With this, stacks name the command's file and line. Node.js keeps one map for each sourceURL.
  process.setSourceMapsEnabled(true)
  return globalThis.eval(`${code}\n//# sourceURL=${pathToFileURL(join(folder, '(commands)')).href}`) as Bundle
}

function placeOf(error: unknown, root: string, folder: string): string {
  const stack = (error as Partial<Error> | undefined)?.stack ?? ''
  const start = stack.indexOf(folder)
  const [, file, line] = (start >= 0 && /^(.+?):(\d+)/.exec(stack.slice(start))) || []
  return file ? `${shown(root, file)}:${line}` : shown(root, folder)
}
