import { FrontError } from '../../../core/base/front-error.js'
import type { Finding } from '../findings.js'

/** Such a message names its place itself, most often right after its code. */
export function asFinding({ message, file, line }: FrontError): Finding {
  const [, namedFile, namedLine] = /^FC_\w+: (\S+\.\w+):(\d+)/.exec(message) ?? []
  const place = namedFile ? { file: namedFile, line: Number(namedLine) } : { file, line }
  return { severity: 'error', kind: 'load', ...place, message }
}

/** Gives undefined where it fails, and adds the reason to `failures`. */
export async function attempt<Loaded>(
  failures: Finding[],
  load: () => Loaded | Promise<Loaded>,
): Promise<Loaded | undefined> {
  try {
    return await load()
  } catch (error) {
    if (!(error instanceof FrontError)) throw error
    failures.push(asFinding(error))
  }
}
