/** Finds literal names in the source of commands. It only has to tell code from comments and strings, so it does not parse. */
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Settings } from '../../core/api/config.js'
import { lineAt, listFiles, shown } from '../../core/base/files.js'
import type { Registry } from '../../core/exchange/registry.js'
import type { Mention } from './mention.js'

const STRING_OR_COMMENT = /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|`(?:[^`\\]|\\[^])*`|\/\/.*|\/\*[^]*?\*\//g
const CALL = /\b(?:this|ctx|context)\s*\.(forward|forwardTo|redirect|urlFor|t)\(/g

const literalIn = (text = '') => /^\s*(['"`])([^'"`$\\]*)\1\s*$/.exec(text)?.[2]

export async function mentionsInCommands(
  { root, commands }: Settings,
  registry: Registry | undefined,
): Promise<Mention[]> {
  const mentions: Mention[] = []
  for (const path of (await listFiles(commands)).filter((name) =>
    /(?<!\.d|\.test|\.spec)\.m?[jt]s$/.test(name),
  )) {
    const file = shown(root, join(commands, path))
    const source = await readFile(join(commands, path), 'utf8')
    const command = registry?.commands.all.find((one) => one.file === file)
    const add = (kind: Mention['kind'], name: string | undefined, offset: number) =>
      name && mentions.push({ kind, name, place: `${file}:${lineAt(source, offset)}` })
    // The same length as the source, with nothing in it that only looks like code.
    const code = source.replace(STRING_OR_COMMENT, (text) => ' '.repeat(text.length))

    add('view', command?.form?.view, Math.max(code.search(/\bform\s*:/), 0))
    for (const { 0: opening, 1: method, index } of code.matchAll(CALL)) {
      const [first, , third = ''] = argumentsAt(source, code, index + opening.length)
      const name = literalIn(first)
      if (method === 't') {
        add('message', name, index)
      } else if (method !== 'forward') {
        if (!/^\/|:/.test(name ?? '')) add('command', name, index)
      } else if (command?.offers.types.includes('text/html') ?? true) {
        add('view', name, index)
        add('layout', literalIn(/\blayout\s*:([^,}]*)/.exec(third)?.[1]), index)
      }
    }
  }
  return mentions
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
