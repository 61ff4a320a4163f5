import { parseArgs } from 'node:util'
import { FrontError, messageOf } from '../core/base/front-error.js'
import type { Flags, Subcommand } from './flags.js'
import { helpFor } from './help.js'

/** Reads the arguments, and runs the subcommand or prints its help. `program` is what one types before its name. */
export async function runSubcommand(
  name: string,
  subcommand: Subcommand,
  args: string[],
  program = 'front-command',
): Promise<void> {
  const help = () => helpFor(`${program} ${name}`, subcommand)
  const misuse = (problem: string) => new FrontError('FC_USAGE', `${problem}\n\n${help()}`)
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
  if (values.help) return console.log(help())
  const missing = subcommand.operands.slice(positionals.length).find((operand) => !operand.startsWith('['))
  if (missing) throw misuse(`${name} needs ${missing}.`)
  if (positionals.length > subcommand.operands.length) {
    throw misuse(`${name} does not take "${positionals.at(-1)}".`)
  }
  await (await subcommand.load()).run(values as Flags, positionals)
}

/** Ends the process when the work is done, with the message and the exit code of its failure. */
export async function exitAfter(work: Promise<void>): Promise<void> {
  try {
    await work
  } catch (error) {
    console.error(error instanceof FrontError ? error.message : error)
    process.exitCode = error instanceof FrontError && error.code === 'FC_USAGE' ? 2 : 1
  }
  // An application's modules may hold timers or sockets. The writes make sure that a pipe has had all output.
  process.stderr.write('', () => process.stdout.write('', () => process.exit()))
}
