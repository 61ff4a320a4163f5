#!/usr/bin/env node
import { parseArgs } from 'node:util'
import { didYouMean, FrontError, messageOf } from '../core/base/front-error.js'
import type { Flags } from './flags.js'
import { helpFor, overview } from './help.js'
import { packageInfo } from './package-info.js'
import { SUBCOMMANDS } from './subcommands.js'

async function main([name, ...args]: string[]): Promise<void> {
  if (name === '--version' || name === '-v') return console.log(packageInfo.version)
  if (name === 'help' && args[0]) return main([args[0], '--help'])
  if (name === undefined || ['help', '--help', '-h'].includes(name)) return console.log(overview())
  const subcommand = SUBCOMMANDS.get(name)
  if (!subcommand) {
    throw new FrontError(
      'FC_USAGE',
      `There is no subcommand "${name}".${didYouMean(name, SUBCOMMANDS.keys())}\n\n${overview()}`,
    )
  }

  const misuse = (problem: string) => new FrontError('FC_USAGE', `${problem}\n\n${helpFor(name, subcommand)}`)
  const options = Object.fromEntries(
    Object.entries(subcommand.flags).map(([flag, { value, multiple = false }]) => [
      flag,
      { type: value ? 'string' : 'boolean', multiple } as const,
    ]),
  )
  let parsed
  try {
    // A flag whose value is optional stands alone where another flag, or nothing, follows it.
    const standsAlone = (arg: string, at: number) =>
      subcommand.flags[arg.slice(2)]?.value?.startsWith('[') && (args[at + 1] ?? '--').startsWith('--')
    const spelled = args.map((arg, at) => (standsAlone(arg, at) ? `${arg}=` : arg))
    parsed = parseArgs({
      args: spelled,
      allowPositionals: true,
      options: { ...options, help: { type: 'boolean', short: 'h' } },
    })
  } catch (error) {
    throw misuse(`${messageOf(error).split('. ')[0]}.`)
  }
  const { values, positionals } = parsed
  if (values.help) return console.log(helpFor(name, subcommand))
  const missing = subcommand.operands.slice(positionals.length).find((operand) => !operand.startsWith('['))
  if (missing) throw misuse(`${name} needs ${missing}.`)
  if (positionals.length > subcommand.operands.length) {
    throw misuse(`${name} does not take "${positionals.at(-1)}".`)
  }
  await (await subcommand.load()).run(values as Flags, positionals)
}

try {
  await main(process.argv.slice(2))
} catch (error) {
  console.error(error instanceof FrontError ? error.message : error)
  process.exitCode = error instanceof FrontError && error.code === 'FC_USAGE' ? 2 : 1
}
// An application's modules may hold timers or sockets. The writes make sure that a pipe has had all output.
process.stderr.write('', () => process.stdout.write('', () => process.exit()))
