import { mkdir, readFile, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const TEMPLATES = fileURLToPath(new URL('../../templates', import.meta.url))

export function readTemplate(name: string): Promise<string> {
  return readFile(join(TEMPLATES, name), 'utf8')
}

/** Resolves to false, and leaves the file alone, if it exists. */
export async function createFile(path: string, content: string): Promise<boolean> {
  await mkdir(dirname(path), { recursive: true })
  try {
    await writeFile(path, content, { flag: 'wx' })
    return true
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error
    return false
  }
}
