/** What a build's server.js runs. It is bundled with the library, and is the only file here that production loads. */
import { fileURLToPath } from 'node:url'
import type { Config } from '../../core/api/define-config.js'
import type { CommandSource } from '../../core/commands/command.js'
import { exitAfter, runSubcommand } from '../command-line.js'
import { type Flags, SERVER_FLAGS } from '../flags.js'
import { tuneForRequests, tuneForStart } from '../v8-flags.js'
import { serve } from '../serve.js'

/** The exports of the application's bundle. */
interface Application {
  config: Config
  commands: CommandSource[]
}

export function start(serverUrl: string, importApplication: () => Promise<Application>): Promise<void> {
  async function run(flags: Flags): Promise<void> {
    tuneForStart()
    process.setSourceMapsEnabled?.(true)
    const { config, commands } = await importApplication()
    const root = fileURLToPath(new URL('.', serverUrl))
    // The packages' static files are in public/ too.
    const folders = {
      root,
      commands: 'lib',
      views: 'views',
      locales: 'locales',
      public: 'public',
      assets: {},
    }
    await serve(flags, { ...config, ...folders }, { commands, onListening: tuneForRequests })
  }
  const subcommand = {
    summary: 'Serve the application that "front-command build" wrote',
    operands: [],
    flags: { ...SERVER_FLAGS, watch: { help: "reload the build's views and locale files when they change" } },
    load: () => Promise.resolve({ run }),
  }
  return exitAfter(runSubcommand('server.js', subcommand, process.argv.slice(2), 'node'))
}
