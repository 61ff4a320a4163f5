import mime from 'mime'
import type { Shape } from './shape.js'

/** A browser takes a file's type from the system, where any installed program may have put a name of its own. */
const ALSO_SENT_AS: Record<string, string[] | undefined> = {
  'text/csv': ['application/vnd.ms-excel', 'application/csv', 'text/x-csv', 'text/comma-separated-values'],
  'text/tab-separated-values': ['application/vnd.ms-excel'],
  'text/markdown': ['text/x-markdown'],
  'application/xml': ['text/xml'],
  'application/zip': ['application/x-zip-compressed', 'application/x-zip'],
  'application/gzip': ['application/x-gzip'],
  'application/pdf': ['application/x-pdf'],
  'application/rtf': ['application/msword', 'text/rtf'],
  'image/jpeg': ['image/pjpeg'],
  'image/png': ['image/x-png'],
  'audio/mpeg': ['audio/mp3'],
  'audio/wav': ['audio/x-wav'],
}
/** Every browser knows these by itself. For others, a system without a program for them sends no type. */
const ALWAYS_KNOWN = /^(image\/(png|jpeg|gif|webp)|text\/(plain|html))$/

/** Gives the file the type of its name's ending, where the schema wants that type and the sender meant it. */
export function withUsualType(file: File, { checks }: Shape): File {
  const wanted = checks.findLast((check) => check.mime)?.mime
  const usual = wanted && !wanted.includes(file.type) && mime.getType(file.name)
  if (!usual || !wanted.includes(usual)) return file
  const isUnknownToSender = /^(application\/octet-stream)?$/.test(file.type) && !ALWAYS_KNOWN.test(usual)
  const isMeant = isUnknownToSender || ALSO_SENT_AS[usual]?.includes(file.type)
  return isMeant ? Object.defineProperty(file, 'type', { value: usual, configurable: true }) : file
}
