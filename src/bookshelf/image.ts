/**
 * Tells an image by its content, and follows its blocks to their end, so that a file that was cut off is refused.
 * The pixels are not decoded. SVG is left out on purpose: it can hold scripts.
 */
const FORMATS = [
  { type: 'image/png', start: /^89504e470d0a1a0a0000000d49484452/, isWhole: isWholePng },
  { type: 'image/jpeg', start: /^ffd8ff/, isWhole: isWholeJpeg },
  { type: 'image/gif', start: /^474946383[79]61/, isWhole: isWholeGif },
  { type: 'image/webp', start: /^52494646.{8}57454250565038/, isWhole: isWholeWebp },
]

/** The type that the content shows, whatever the name and the sender claim. */
export async function imageTypeOf(file: Blob): Promise<string | undefined> {
  const bytes = Buffer.from(await file.arrayBuffer())
  const format = FORMATS.find(({ start }) => start.test(bytes.toString('hex', 0, 16)))
  return format?.isWhole(bytes) ? format.type : undefined
}

/** A chunk is its length, its name, its data and a checksum. */
function isWholePng(bytes: Buffer): boolean {
  let hasPixels = false
  for (let at = 8; at + 12 <= bytes.length; at += 12 + bytes.readUInt32BE(at)) {
    const name = bytes.toString('latin1', at + 4, at + 8)
    if (name === 'IEND') return hasPixels
    hasPixels ||= name === 'IDAT'
  }
  return false
}

/** The segments before the pixels are stepped over, since a thumbnail among them has an end marker of its own. */
function isWholeJpeg(bytes: Buffer): boolean {
  const [MARK, START_OF_SCAN, END] = [0xff, 0xda, Buffer.from([0xff, 0xd9])]
  for (let at = 2; at >= 0 && at + 4 <= bytes.length;) {
    if (bytes[at + 1] === START_OF_SCAN) return bytes.includes(END, at)
    const length = bytes[at + 1] === MARK ? 1 : 2 + bytes.readUInt16BE(at + 2)
    at = bytes.indexOf(MARK, at + length)
  }
  return false
}

/** Each image or extension ends in a row of pieces, which begin with their lengths. The last one's is 0. */
function isWholeGif(bytes: Buffer): boolean {
  const [IMAGE, EXTENSION, END] = [0x2c, 0x21, 0x3b]
  const paletteLength = (flags = 0) => (flags & 0x80 ? 3 * 2 ** ((flags & 7) + 1) : 0)
  let hasPixels = false
  let at = 13 + paletteLength(bytes[10])
  while (bytes[at] === IMAGE || bytes[at] === EXTENSION) {
    hasPixels ||= bytes[at] === IMAGE
    at += bytes[at] === IMAGE ? 11 + paletteLength(bytes[at + 9]) : 2
    for (let length = bytes[at++]; length; length = bytes[at++]) at += length
  }
  return hasPixels && bytes[at] === END
}

/** Its header says how long it is. */
function isWholeWebp(bytes: Buffer): boolean {
  const length = 8 + bytes.readUInt32LE(4)
  return length > 20 && length <= bytes.length
}
