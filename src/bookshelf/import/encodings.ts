import { isAscii, isUtf8, transcode } from 'node:buffer'
import { quoted } from './notes.js'

/** Those that are offered. Any other that `TextDecoder` knows can be named. */
const OFFERED =
  `utf-8 windows-1252 macintosh windows-1250 windows-1251 koi8-r ibm866 windows-1253 windows-1254
  windows-1255 windows-1256 windows-1257 shift_jis euc-jp gb18030 big5 euc-kr`.split(/\s+/)

export function isEncoding(name: string): boolean {
  try {
    return Boolean(new TextDecoder(name))
  } catch {
    return false
  }
}

/** What cannot be read becomes U+FFFD, and `isWhole` tells whether that happened. */
export function decode(bytes: Buffer, encoding: string): { text: string; isWhole: boolean } {
  if (encoding === 'utf-8' && isUtf8(bytes)) return { text: fromUtf8(bytes), isWhole: true }
  const read = (fatal: boolean) => decodeWith(new TextDecoder(encoding, { fatal }), bytes)
  try {
    return { text: read(true), isWhole: true }
  } catch {
    return { text: read(false), isWhole: false }
  }
}

/** Node.js keeps a long text outside the heap if it comes from Latin-1 or UTF-16. From UTF-8, one file could take 100 MB of it. */
function fromUtf8(bytes: Buffer): string {
  const content = bytes.subarray(bytes.toString('hex', 0, 3) === 'efbbbf' ? 3 : 0)
  return isAscii(content)
    ? content.toString('latin1')
    : transcode(content, 'utf8', 'utf16le').toString('utf16le')
}

/** Without `stream`, some Node.js versions read Windows-1252 as Latin-1, and lose € and curly quotes. */
export function decodeWith(decoder: InstanceType<typeof TextDecoder>, bytes: Buffer): string {
  return decoder.decode(bytes, { stream: true }) + decoder.decode()
}

/** By the byte-order mark, or by the zeros in Latin letters. */
export function utf16Of(bytes: Buffer): string | undefined {
  const mark = bytes.toString('hex', 0, 2)
  const start = [...bytes.subarray(0, 200)]
  const hasZerosAt = (parity: number) =>
    start.filter((byte, index) => byte === 0 && index % 2 === parity).length > start.length / 4
  if (mark === 'fffe' || hasZerosAt(1)) return 'utf-16le'
  return mark === 'feff' || hasZerosAt(0) ? 'utf-16be' : undefined
}

/**
 * No program can tell the old encodings apart in a short list, but its owner can at a glance. So this gives a piece
 * of the file as each of them reads it. A file in Unicode has no samples.
 */
export function encodingsFor(bytes: Buffer): { encoding: string; sample?: string }[] {
  if (isUtf8(bytes) || utf16Of(bytes)) return OFFERED.map((encoding) => ({ encoding }))
  const first = bytes.toString('latin1').search(/[\x80-\xff]/)
  const from = Math.max(first - 20, ...[...'\t\r\n,;"'].map((sign) => bytes.lastIndexOf(sign, first) + 1))
  const [piece = ''] = bytes.toString('latin1', from, from + 200).split(/[\t\r\n,;"]/)
  return OFFERED.map((encoding) => ({
    encoding,
    sample: quoted(decode(Buffer.from(piece, 'latin1'), encoding).text),
  }))
}
