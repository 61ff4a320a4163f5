import { HttpError } from '../base/http-error.js'

export function charsetOf(contentType: string | undefined): string | undefined {
  return /;\s*charset\s*=\s*"?([^";\s]+)/i.exec(contentType ?? '')?.[1]?.toLowerCase()
}

/** Bytes that the charset cannot explain are refused, since replacing them would lose text. */
export function decodeText(bytes: Uint8Array, charset = 'utf-8'): string {
  let decoder
  try {
    decoder = new TextDecoder(charset, { fatal: true, ignoreBOM: true })
  } catch {
    throw new HttpError(415, `The charset "${charset.slice(0, 40)}" is not supported. Send UTF-8.`)
  }
  try {
    // Without `stream`, some Node.js versions read Windows-1252 as Latin-1, and lose € and curly quotes.
    return decoder.decode(bytes, { stream: true }) + decoder.decode()
  } catch {
    throw new HttpError(
      400,
      `The text is not valid ${decoder.encoding.toUpperCase()}. Send UTF-8, or declare the charset.`,
    )
  }
}
