import { inspect } from 'node:util'
import { settingsFrom } from '../../core/api/config.js'
import { FrontError } from '../../core/base/front-error.js'
import { loadConfig } from '../../core/loading/load-config.js'
import { failureOf } from '../../core/loading/modules/failure.js'
import { checkInBackground } from '../check/background.js'
import type { Flags } from '../flags.js'
import { serve } from '../serve.js'
import { supervisorsStore } from './kept-sessions.js'
import { readableLog } from './readable-log.js'
import type { Failure } from './stand-in.js'
import type { Report } from './supervisor.js'
import { Tools } from './tools.js'

const report = (message: Report) => process.send?.(message)
process.on('disconnect', () => process.exit())
process.on('uncaughtExceptionMonitor', (error) => report({ failure: failureFrom(error) }))

function failureFrom(error: unknown): Failure {
  if (error instanceof FrontError) return { message: error.message, file: error.file, line: error.line }
  const { path, line, problem } = failureOf(error, '')
  return { message: error instanceof Error ? problem : inspect(error), file: path, line }
}

try {
  const flags = JSON.parse(process.argv[2] ?? '{}') as Flags
  const config = await loadConfig(flags.config)
  const { commands, views, locales, public: assets, session } = settingsFrom(config)
  report({ liveFolders: [commands, views, locales, assets] })
  const tools = new Tools(checkInBackground(flags))
  const store = session.store ?? supervisorsStore(session.maxMemory)
  // With `--port 0`, the next child must take the same port, or the browser would lose it.
  const takesAnyPort = Number(flags.port ?? (process.env.PORT || undefined)) === 0
  await serve(
    { ...flags, watch: true },
    { ...config, session: { ...config.session, store }, filters: [tools.filter, ...(config.filters ?? [])] },
    {
      dev: tools,
      // A pipe leads to a program, which expects JSON.
      logTo: process.stdout.isTTY ? readableLog : undefined,
      onListening: (url) => takesAnyPort && report({ port: new URL(url).port || '80' }),
    },
  )
  process.exit()
} catch (error) {
  console.error(error instanceof FrontError ? error.message : error)
  process.send?.({ failure: failureFrom(error) } satisfies Report, () => process.exit(1))
}
