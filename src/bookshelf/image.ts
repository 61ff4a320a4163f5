/** On the first bytes, in hex. SVG is left out on purpose: it can hold scripts. */
const SIGNATURES = {
  'image/png': /^89504e470d0a1a0a0000000d49484452/,
  'image/jpeg': /^ffd8ff/,
  'image/gif': /^474946383[79]61/,
  'image/webp': /^52494646.{8}57454250/,
}

/** The type that the content shows, whatever the name and the sender claim. */
export async function imageTypeOf(file: Blob): Promise<string | undefined> {
  const start = Buffer.from(await file.slice(0, 16).arrayBuffer()).toString('hex')
  return Object.entries(SIGNATURES).find(([, signature]) => signature.test(start))?.[0]
}
