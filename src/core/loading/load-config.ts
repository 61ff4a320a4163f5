import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Config } from '../api/config.js'
import { FrontError, messageOf } from '../base/front-error.js'
import { importModule } from './import-module.js'

/** Reads the named config file, else the working folder's, if it has one. Its folder becomes `root`. */
export async function loadConfig(named?: string): Promise<Config> {
  const file = named ?? ['ts', 'mts', 'js', 'mjs'].map((ending) => `front.config.${ending}`).find(existsSync)
  if (!file) return {}
  const module = await importModule(pathToFileURL(file).href).catch((cause: unknown) => {
    throw new FrontError('FC_CONFIG_INVALID', `${file} does not load. ${messageOf(cause)}`, { cause })
  })
  const config = module.default as Config | undefined
  if (typeof config !== 'object') {
    throw new FrontError('FC_CONFIG_INVALID', `${file} needs "export default defineConfig({ … })".`)
  }
  return { ...config, root: resolve(dirname(file), config.root ?? '.') }
}
