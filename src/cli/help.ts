import type { Subcommand } from './flags.js'
import { table } from './table.js'

export function overview(subcommands: ReadonlyMap<string, Subcommand>): string {
  const rows = [...subcommands].map(([name, { operands, summary }]) => [
    [name, ...operands].join(' '),
    summary,
  ])
  return `Usage: front-command SUBCOMMAND\n\n${table(rows, '  ')}\n\nEach subcommand has --help.`
}

export function helpFor(call: string, { summary, operands, flags }: Subcommand): string {
  const rows = Object.entries(flags).map(([flag, { value = '', help }]) => [`--${flag} ${value}`, help])
  const usage = `Usage: ${[call, ...operands].join(' ')} [options]`
  return `${usage}\n\n${summary}.\n\n${table([...rows, ['--help', 'show this']], '  ')}`
}
