import { readFileSync } from 'node:fs'
import { readdir, realpath, stat } from 'node:fs/promises'
import { isAbsolute, join, relative, sep } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { FrontError } from './front-error.js'

/** The files below a folder, sorted, as `a/b.txt`. Hidden ones are left out; a missing folder is empty. */
export async function listFiles(folder: string, above: readonly string[] = []): Promise<string[]> {
  const real = await realpath(folder).catch(ignoreMissing)
  // A link back to a parent folder would never end.
  if (!real || above.includes(real)) return []
  const files: string[] = []
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (entry.name === 'node_modules' || (entry.name.startsWith('.') && entry.name !== '.well-known')) {
      continue
    }
    const path = join(folder, entry.name)
    const kind = entry.isSymbolicLink() ? await stat(path).catch(ignoreMissing) : entry
    if (kind?.isFile()) files.push(entry.name)
    if (kind?.isDirectory()) {
      for (const file of await listFiles(path, [...above, real])) files.push(`${entry.name}/${file}`)
    }
  }
  return files.sort()
}

export function ignoreMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR') throw error
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path)
  return way.split(sep)[0] !== '..' && !isAbsolute(way)
}

/** A path as a message shows it. */
export function shown(root: string, path: string): string {
  return isInside(root, path) ? relative(root, path).replaceAll(sep, '/') : path
}

/** `readFile` would make four trips to the thread pool. Other work still has its turn between two files. */
export async function readSmallFile(path: string): Promise<Buffer> {
  await setImmediate()
  return readFileSync(path)
}

/** Reads UTF-8, or UTF-16 with its byte-order mark. Lines end in LF, however they were saved. */
export async function readText(root: string, path: string): Promise<string> {
  const bytes = await readSmallFile(path)
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8'
  const refuse = (found: string) =>
    new FrontError('FC_FILE_ENCODING', `${shown(root, path)} is ${found}. Save it as UTF-8.`)
  let text
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch {
    throw refuse(`not valid ${encoding.toUpperCase()}; it may be Windows-1252 or another legacy encoding`)
  }
  if (text.includes('\0')) throw refuse('UTF-32, or UTF-16 without a byte-order mark')
  return text.replace(/\r\n?/g, '\n')
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, Math.max(offset, 0)).split('\n').length
}
