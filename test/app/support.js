import { createApp } from 'front-command/app'
import { pino } from 'pino'

/** An application for as long as the test runs, with the warnings and errors that it logs. */
export async function appIn(t, config, options) {
  const logs = []
  const log = pino({ level: 'warn' }, { write: (line) => logs.push(JSON.parse(line)) })
  const app = await createApp(config, { log, ...options })
  t.teardown(app.close)
  return { app, logs }
}
