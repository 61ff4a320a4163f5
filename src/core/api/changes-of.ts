import { CONTEXT, type FrontCommand } from './front-command.js'

/** What a request's context has where its form edited a record. */
interface WithChanges {
  submission?: { changesIn?(input: object, record: unknown): object }
  record?: unknown
}

/**
 * The fields of `this.input` that this person changed. Without a form over a record, that is all of them.
 * @example await this.services.rooms.update(this.record.id, changesOf(this))
 */
export function changesOf<Input extends object>(command: FrontCommand & { input: Input }): Partial<Input> {
  const { submission, record } = (command[CONTEXT] as WithChanges | undefined) ?? {}
  return submission?.changesIn?.(command.input, record) ?? { ...command.input }
}
