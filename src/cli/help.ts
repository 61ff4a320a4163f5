import { type Subcommand, SUBCOMMANDS } from './subcommands.js'
import { table } from './table.js'

export function overview(): string {
  const rows = [...SUBCOMMANDS].map(([name, { operands, summary }]) => [
    [name, ...operands].join(' '),
    summary,
  ])
  return `Usage: front-command SUBCOMMAND\n\n${table(rows, '  ')}\n\nEach subcommand has --help.`
}

export function helpFor(name: string, { summary, operands, flags }: Subcommand): string {
  const rows = Object.entries(flags).map(([flag, { value = '', help }]) => [`--${flag} ${value}`, help])
  const usage = `Usage: front-command ${[name, ...operands].join(' ')} [options]`
  return `${usage}\n\n${summary}.\n\n${table([...rows, ['--help', 'show this']], '  ')}`
}
