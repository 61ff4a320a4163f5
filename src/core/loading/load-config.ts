import { existsSync, realpathSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import type { Config } from '../api/define-config.js'
import { shown } from '../base/files.js'
import { FrontError } from '../base/front-error.js'
import { findConfig } from './find-config.js'
import { failureOf } from './modules/failure.js'
import { urlOf } from './modules/hooks.js'
import { defaultExportOf, importAll, prepareLoader } from './modules/loader.js'
import { lineOfTopLevelAwait, NeverLoads, stillLoading } from './modules/waiting.js'

export { findConfig }

/** Reads the named config file, else the working folder's, if it has one. Its folder becomes `root`. */
export async function loadConfig(named?: string): Promise<Config> {
  const file = findConfig(named)
  if (!file) return {}
  if (!existsSync(file)) {
    throw new FrontError('FC_CONFIG_INVALID', `${file} does not load. There is no such file.`)
  }
  const config = (await importConfig(file)) as Config | null
  if (typeof config !== 'object' || config === null) {
    throw new FrontError('FC_CONFIG_INVALID', `${file} needs "export default defineConfig({ … })".`, { file })
  }
  return { ...config, root: resolve(dirname(file), config.root ?? '.') }
}

async function importConfig(file: string): Promise<unknown> {
  const entry = realpathSync.native(file)
  try {
    await prepareLoader({ paths: [entry], folders: [dirname(entry)] })
    const [module] = await importAll([urlOf(entry)], {
      // The logger does not exist until the config has loaded.
      onDelay: (_urls, seconds) => process.emitWarning(`${file}: ${stillLoading(seconds)}`),
    })
    return defaultExportOf(module)
  } catch (cause) {
    const { path, line, problem } =
      cause instanceof NeverLoads
        ? { path: entry, line: lineOfTopLevelAwait(entry), problem: cause.message }
        : failureOf(cause, entry)
    const faulty = shown(process.cwd(), path)
    const place = line ? `${faulty}:${line}: ` : ''
    throw new FrontError('FC_CONFIG_INVALID', `${file} does not load. ${place}${problem}`, {
      cause,
      file: faulty,
      line,
    })
  }
}
