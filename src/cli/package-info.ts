import { readFileSync } from 'node:fs'

export interface PackageInfo {
  name?: string
  version?: string
  type?: string
  main?: string
  scripts?: Record<string, string>
  dependencies?: Record<string, string>
  optionalDependencies?: Record<string, string>
  peerDependencies?: Record<string, string>
  devDependencies?: Record<string, string>
}

export function readPackageInfo(file: string | URL): PackageInfo | undefined {
  try {
    return JSON.parse(readFileSync(file, 'utf8').replace(/^\ufeff/, '')) as PackageInfo
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error
  }
}

/** front-command's own. */
export const packageInfo = readPackageInfo(new URL('../../package.json', import.meta.url)) ?? {}
