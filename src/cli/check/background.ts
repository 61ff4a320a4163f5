import { fork } from 'node:child_process'
import type { Flags } from '../flags.js'

/**
 * Starts the check for `dev`, in a process of its own so that no request waits for the compiler. It runs at once,
 * and again at each call of the function that this returns.
 */
export function checkInBackground(flags: Flags): () => void {
  const child = fork(new URL('./background-process.js', import.meta.url), [JSON.stringify(flags)], {
    // The application's modules load there too, and what they print has been printed once.
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    execArgv: process.execArgv.filter((flag) => !flag.startsWith('--inspect')),
  })
  const tellOfEnd = () =>
    console.error('The background check has stopped. "front-command check" may show why.')
  child.on('message', (text: string) => console.log(text))
  child.on('error', tellOfEnd)
  child.on('exit', (code) => code && tellOfEnd())
  process.on('exit', () => child.kill('SIGKILL'))
  return () => {
    if (child.connected) child.send('changed')
  }
}
