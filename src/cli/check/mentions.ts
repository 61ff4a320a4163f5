import type { Command } from '../../core/commands/command.js'
import type { Shape } from '../../core/input/shape.js'
import type { Place, Subject } from './findings.js'
import type { Value } from './values.js'

/**
 * A name, as one caller of its template or method sees it. The check validates names, and an editor explains, completes
 * and renames the same ones from these.
 */
export interface Mention {
  readonly subject: Subject
  readonly place: Place
  /** Undefined where it is known only in the request. */
  readonly name: string | undefined
  /** The names that could stand here. */
  known(): Iterable<string>
  /** Of a field: what it is looked up in. */
  readonly owner?: Value
  /** Whether it is the name after an `@`. */
  readonly isData?: boolean
  /** Whether it is a command's name or a glob in the config. */
  readonly isInConfig?: boolean
  /** Of a parameter or a form's field: the command that takes it, and the part of its input that holds it. */
  readonly command?: Command
  readonly shape?: Shape
}
