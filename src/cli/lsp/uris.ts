import { fileURLToPath } from 'node:url'

/** Undefined for what is no file of this machine, such as an old version that the editor shows, or `file://host/…`. */
export function localPathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri)
  } catch {
    return undefined
  }
}
