import type { Use } from './names.js'
import { type Argument, itemsOf, keysIn, namesIn, optionOf } from './values.js'

/** The start checks the names and globs in the config. An editor must still know where they stand. */
export function mentionCommandsInConfig({ application, results }: Use, config: Argument): void {
  const auth = optionOf(config, 'auth')
  const interceptors = { ...config, value: itemsOf(optionOf(config, 'interceptors').value) }
  const globs = ['include', 'exclude'].map((key) => optionOf(interceptors, key))
  const names = [
    ...[optionOf(config, 'home'), optionOf(auth, 'login'), ...globs].flatMap(namesIn),
    ...globs.flatMap((list) => namesIn({ ...list, value: itemsOf(list.value) })),
    ...keysIn(optionOf(auth, 'rules')),
  ]
  const known = () => application.commandNames ?? []
  for (const { text, place } of names) {
    results.mention({ subject: 'command', name: text, place, known, isInConfig: true })
  }
}
