import type { Settings } from '../api/config.js'
import type { Context } from '../api/context.js'
import type { Awaitable } from '../base/awaitable.js'
import type { CommandSet } from '../commands/command-set.js'
import type { Command } from '../commands/command.js'
import type { Locale } from '../i18n/locale.js'
import type { BoundField } from './edit/bound-field.js'
import type { InitialValues } from './edit/initial-values.js'
import type { Manifest } from './manifest.js'

/** A form as `@form` shows it. */
export interface FormState {
  values: object
  errors: Record<string, string>
  token?: string
  /** Where `values` are those of a draft: its id, the values that it replaces, and the fields whose files were not kept. */
  restored?: { id: string; initial: object; files: readonly string[] }
}

export interface KeptFile {
  id: string
  name: string
  size: number
}

/** After `addRow`, the new row. After `removeRow`, the list. After `refreshForm`, the number of that button. */
export type Focus = { row?: string; list?: string; refresh?: string }

/** What a form that is shown again brings along from the time that it was sent. Its names are those that it has now. */
export interface Resent {
  readonly manifest: Manifest | undefined
  readonly wasDamaged?: boolean
  /** The origin of each row. */
  readonly rows: ReadonlyMap<string, number>
  /** For each conflict, the fields that hold someone else's version. */
  readonly conflicts?: ReadonlyMap<string, readonly BoundField[]> | undefined
  /** The fields that had a file, which a browser does not keep, and those whose files the server has kept. */
  readonly files: readonly string[]
  readonly keptFiles?: ReadonlyMap<string, readonly KeptFile[]> | undefined
  /** Its `once` token, if that is still unused. */
  readonly token?: string | undefined
  readonly focus?: Focus | undefined
}

/** One form in one request. Templates see only its `state`. */
export interface Form {
  readonly state: FormState
  readonly initial?: InitialValues | undefined
  readonly resent?: Resent | undefined
}

/** What the forms of a page know of its request. */
export interface FormContext extends Context {
  readonly running: Command
  readonly commands: Pick<CommandSet, 'find' | 'get' | 'all'>
  readonly settings: Pick<Settings, 'timeZone' | 'dates' | 'secret' | 'commandParameter'>
  readonly application?: { readonly dev: unknown }
  readonly language: Locale
  /** The zone in which the visitor reads and types times. */
  readonly timeZone: string
  readonly record: unknown
  readonly wasForwarded: boolean
  readonly submission: { typed(): object } | undefined
  urlFor(name: string, input?: object, method?: string): string
}

export interface Patient {
  inTime<Value>(value: Awaitable<Value>): Awaitable<Value>
}

/** The command that a template's `formFor` or `buttonFor` names: any, the running one, or one by name. */
export type FormTarget = 'any' | 'own' | { name: string }
