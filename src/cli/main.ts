#!/usr/bin/env node
import { didYouMean, FrontError } from '../core/base/front-error.js'
import { exitAfter, runSubcommand } from './command-line.js'
import { overview } from './help.js'
import { packageInfo } from './package-info.js'
import { SUBCOMMANDS } from './subcommands.js'

async function main([name, ...args]: string[]): Promise<void> {
  if (name === '--version' || name === '-v') return console.log(packageInfo.version)
  if (name === 'help' && args[0]) return main([args[0], '--help'])
  if (name === undefined || ['help', '--help', '-h'].includes(name)) return console.log(overview(SUBCOMMANDS))
  const subcommand = SUBCOMMANDS.get(name)
  if (!subcommand) {
    throw new FrontError(
      'FC_USAGE',
      `There is no subcommand "${name}".${didYouMean(name, SUBCOMMANDS.keys())}\n\n${overview(SUBCOMMANDS)}`,
    )
  }
  await runSubcommand(name, subcommand, args)
}

await exitAfter(main(process.argv.slice(2)))
