/**
 * Stands in for the compiler, where there is none or a command is JavaScript. It finds the names that are written as
 * literals, and no types. It only has to tell code from comments and strings, so it does not parse.
 */
import { join } from 'node:path'
import type { Settings } from '../../core/api/config.js'
import { lineAt, listFiles, shown } from '../../core/base/files.js'
import { COMMAND_FILE } from '../../core/loading/load-commands.js'
import type { Call, Code, CommandCode } from './code.js'
import type { Place } from './findings.js'
import { currentText, type Unsaved } from './unsaved.js'
import { literal, NOTHING, objectOf, UNKNOWN, type Value } from './values.js'

const SOURCE_FILE = /(?<!\.d|\.test|\.spec)\.m?[jt]s$/
const STRING_OR_COMMENT = /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|`(?:[^`\\]|\\[^])*`|\/\/.*|\/\*[^]*?\*\//g
const CALL = /\b(?:this|ctx|context)\s*\.(forward|forwardTo|redirect|urlFor|t)\(/g

const NO_CODE: Code = {
  files: [],
  commands: new Map(),
  otherCalls: [],
  config: { value: UNKNOWN, place: { file: '' } },
  user: UNKNOWN,
  state: UNKNOWN,
  assignedState: [],
  readParams: new Set(),
  addedFields: new Set(),
  hasAssigningHelper: false,
  addedToModels: undefined,
}

/** Adds the files of the commands folder that the compiler has not read. */
export async function withScanned(
  { root, commands: folder }: Settings,
  unsaved: Unsaved,
  compiled?: Code,
): Promise<Code> {
  const code = compiled ?? NO_CODE
  const commands = new Map(code.commands)
  const otherCalls = [...code.otherCalls]
  for (const name of await listFiles(folder)) {
    if (!SOURCE_FILE.test(name) || (compiled && name.endsWith('ts'))) continue
    const file = shown(root, join(folder, name))
    const scanned = scan(file, await currentText(join(folder, name), unsaved))
    if (COMMAND_FILE.test(name)) commands.set(file, scanned)
    else otherCalls.push(...scanned.calls)
  }
  return { ...code, commands, otherCalls }
}

function scan(file: string, source: string): CommandCode {
  // The same length as the source, with nothing in it that only looks like code.
  const code = source.replace(STRING_OR_COMMENT, (text) => ' '.repeat(text.length))
  const placeAt = (offset: number): Place => ({
    file,
    line: lineAt(source, offset),
    column: Math.max(offset, 0) - source.lastIndexOf('\n', offset),
  })
  const calls = [...code.matchAll(CALL)].map(({ 0: opening, 1: name, index }): Call => {
    const [first, second, third = ''] = argumentsAt(source, code, index + opening.length)
    const layout = /\blayout\s*:([^,}]*)/.exec(third)?.[1]
    const values = [
      valueOf(first),
      second?.trim() ? UNKNOWN : NOTHING,
      [objectOf({ layout: layout ? valueOf(layout) : NOTHING })],
    ]
    const place = placeAt(index)
    const written = placeAt(index + opening.length + (first ?? '').search(/['"`]/) + 1)
    const text = values[0]?.[0]?.literal
    // A finding stays on the call's line, where a comment may silence it.
    const ofFirst =
      typeof text === 'string' && written.line === place.line
        ? { ...written, endColumn: (written.column ?? 1) + text.length }
        : place
    const argument = (at: number) => ({ value: values[at] ?? UNKNOWN, place: at === 0 ? ofFirst : place })
    return { name: name as Call['name'], place, argument }
  })
  return {
    place: placeAt(code.search(/export\s+default/)),
    calls,
    // A base class may read them, and a scan does not know which that is.
    reads: new Set(['format', 'params', ...(code.match(/\bsignIn\b/) ?? [])]),
    property: () => UNKNOWN,
    resultOf: () => UNKNOWN,
    option: (name) => ({ value: UNKNOWN, place: placeAt(code.search(new RegExp(`\\b${name}\\s*:`))) }),
  }
}

function valueOf(text = ''): Value {
  const written = /^\s*(['"`])([^'"`$\\]*)\1\s*$/.exec(text)?.[2]
  return written === undefined ? UNKNOWN : literal(written)
}

function argumentsAt(source: string, code: string, start: number): string[] {
  const found: string[] = []
  for (let at = start, depth = 0; at < code.length && depth >= 0; at++) {
    const character = code.charAt(at)
    if ('([{'.includes(character)) depth++
    if (')]}'.includes(character)) depth--
    if (depth < 0 || (depth === 0 && character === ',')) {
      found.push(source.slice(start, at))
      start = at + 1
    }
  }
  return found
}
