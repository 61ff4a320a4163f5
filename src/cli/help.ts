import { type Subcommand, SUBCOMMANDS } from './subcommands.js'

export function table(rows: string[][], indent = ''): string {
  const widthOf = (column: number) => Math.max(...rows.map((row) => row[column]?.length ?? 0))
  const widths = rows[0]?.map((_, column) => widthOf(column)) ?? []
  const lines = rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  '))
  return lines.map((line) => indent + line.trimEnd()).join('\n')
}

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
