/**
 * The sets of controls that this process has drawn for each command, with helpers alone. A manifest that names such a set
 * needs no check for as long as all that is saved was sent, which spares most forms a second drawing.
 */
import type { Command } from '../commands/command.js'
import type { Controls } from './controls.js'

/** A view's conditions may make any number of them. */
const MAX_FOR_ONE_COMMAND = 100

const drawn = new WeakMap<Command, Set<string>>()

export function layoutOf({ kinds }: Controls): string {
  let layout = ''
  for (const [pattern, kind] of kinds) layout += `${pattern.length} ${pattern}${kind}`
  return layout
}

export function rememberLayout(command: Command, controls: Controls): void {
  const layouts = drawn.get(command) ?? new Set<string>()
  if (layouts.size > MAX_FOR_ONE_COMMAND) layouts.clear()
  drawn.set(command, layouts.add(layoutOf(controls)))
}

export const isKnownLayout = (command: Command, controls: Controls) =>
  drawn.get(command)?.has(layoutOf(controls)) === true
