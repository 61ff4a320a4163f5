/**
 * Reads the parts of a ZIP archive as streams. fflate unpacks a part in one go, and to its end whatever size the
 * directory gave, so it cannot be stopped at a limit.
 */
import { createInflateRaw } from 'node:zlib'
import { ImportError } from '../notes.js'

const MAX_PARTS = 10_000
const CHUNK_BYTES = 64 * 1024
const SIGNATURES = { end: 'PK\x05\x06', end64: 'PK\x06\x06', entry: 'PK\x01\x02' }
/** In place of a number, this says that the number is in a ZIP64 field. */
const ELSEWHERE = 0xffff_ffff

export const damaged = () => new ImportError([{ key: 'import.file.damagedWorkbook' }])

export interface Part {
  /** What the directory claims. */
  unpackedSize: number
  chunks(): AsyncIterable<Buffer> | Iterable<Buffer>
}

/** By name. Only the directory is read. */
export function partsOf(archive: Buffer): Map<string, Part> {
  try {
    return new Map(entriesOf(archive))
  } catch (error) {
    // An offset that leads out of the file.
    throw error instanceof RangeError ? damaged() : error
  }
}

function* entriesOf(archive: Buffer): Generator<[string, Part]> {
  let at = archive.readUInt32LE(lastRecord(archive, SIGNATURES.end) + 16)
  if (at === ELSEWHERE) at = Number(archive.readBigUInt64LE(lastRecord(archive, SIGNATURES.end64) + 48))
  for (let count = 1; archive.toString('latin1', at, at + 4) === SIGNATURES.entry; count++) {
    if (count > MAX_PARTS) throw damaged()
    const extraAt = at + 46 + archive.readUInt16LE(at + 28)
    const commentAt = extraAt + archive.readUInt16LE(at + 30)
    const numbers = [24, 20, 42].map((field) => archive.readUInt32LE(at + field))
    const [unpackedSize = 0, size = 0, start = 0] = widened(numbers, archive.subarray(extraAt, commentAt))
    const dataAt = start + 30 + archive.readUInt16LE(start + 26) + archive.readUInt16LE(start + 28)
    const data = archive.subarray(dataAt, dataAt + size)
    const isPacked = archive.readUInt16LE(at + 10) !== 0
    const chunks = () => (isPacked ? createInflateRaw({ chunkSize: CHUNK_BYTES }).end(data) : piecesOf(data))
    yield [archive.toString('utf8', at + 46, extraAt).replaceAll('\\', '/'), { unpackedSize, chunks }]
    at = commentAt + archive.readUInt16LE(at + 32)
  }
}

function lastRecord(archive: Buffer, signature: string): number {
  const at = archive.lastIndexOf(signature, undefined, 'latin1')
  if (at < 0) throw damaged()
  return at
}

/** An entry's extra field of type 1 holds those of its numbers that are `ELSEWHERE`, in their order. */
function widened(numbers: number[], extra: Buffer): number[] {
  if (!numbers.includes(ELSEWHERE)) return numbers
  let at = 0
  while (extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2)
  let taken = 0
  return numbers.map((number) =>
    number === ELSEWHERE ? Number(extra.readBigUInt64LE(at + 4 + 8 * taken++)) : number,
  )
}

function* piecesOf(data: Buffer): Generator<Buffer> {
  for (let at = 0; at < data.length; at += CHUNK_BYTES) yield data.subarray(at, at + CHUNK_BYTES)
}
