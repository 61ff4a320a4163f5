/** Under `dev`, a person at a terminal reads the log, so its lines of JSON are put into words. */
import type { DestinationStream } from 'pino'

interface Entry {
  level: number
  msg?: string
  err?: { stack?: string }
  [field: string]: unknown
}

const LABELS: Record<number, string> = { 40: 'warning:', 50: 'error:', 60: 'error:' }
const UNSHOWN = new Set(['time', 'pid', 'hostname', 'id'])
const FOREIGN_FRAME = /^\s+at .*(node_modules|node:)/
/** A visitor's text can be in a message, and must not steer the terminal. */
const CONTROL = /[^\P{Cc}\n\t]/gu

export const readableLog: DestinationStream = {
  write(line) {
    const entry = JSON.parse(line) as Entry
    const isOfDevItself = typeof entry.path === 'string' && entry.path.includes('/_front/')
    if (!isOfDevItself) console.log(inWords(entry).replace(CONTROL, '\uFFFD'))
  },
}

function inWords({ level, msg, err, ...fields }: Entry): string {
  const isRequest = msg === 'request' && 'duration' in fields
  const words = isRequest ? requestWords(fields) : [LABELS[level], msg, ...namedValues(fields)]
  const line = words.filter((word) => word !== undefined).join(' ')
  return err === undefined ? line : `${line}\n${ownFrames(err?.stack ?? JSON.stringify(err))}`
}

function requestWords({ status, method, path, command, duration, ...rest }: Record<string, unknown>) {
  const known = [status, method, path, command].filter((word) => word !== undefined).map(String)
  return [...known, `${Math.round(Number(duration))} ms`, ...namedValues(rest)]
}

function namedValues(fields: Record<string, unknown>): string[] {
  return Object.entries(fields)
    .filter(([name]) => !UNSHOWN.has(name))
    .map(([name, value]) => `${name}=${JSON.stringify(value)}`)
}

/** The error page has the whole stack. */
function ownFrames(stack: string): string {
  return stack
    .split('\n')
    .filter((line) => !FOREIGN_FRAME.test(line))
    .join('\n')
}
