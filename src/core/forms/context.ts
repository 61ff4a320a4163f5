import type { Context } from '../api/context.js'
import type { CommandSet } from '../commands/command-set.js'
import type { Command } from '../commands/command.js'
import type { Locale } from '../i18n/locale.js'

/** A form as `@form` shows it. */
export interface FormState {
  values: object
  errors: Record<string, string>
  token?: string
  /** Where `values` are those of a draft: its id, the values that it replaces, and the fields whose files were not kept. */
  restored?: { id: string; initial: object; files: readonly string[] }
}

/** What the forms of a page know of its request. */
export interface FormContext extends Context {
  readonly running: Command
  readonly commands: Pick<CommandSet, 'find' | 'get' | 'all'>
  readonly language: Locale
  readonly record: unknown
  readonly wasForwarded: boolean
  readonly submission: { typed(): object; hasFile(name: string): boolean } | undefined
  urlFor(name: string, input?: object, method?: string): string
}

/** The command that a template's `formFor` names: any, the running one, or one by name. */
export type FormTarget = 'any' | 'own' | { name: string }
