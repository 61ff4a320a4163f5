/** The fields that the controller itself puts in forms and addresses. */
import type { Command } from '../commands/command.js'
import { toList } from '../base/values.js'
import type { Body } from '../body/request-body.js'

/** The token of `once`. */
export const TOKEN_FIELD = '_token'
export const RETURN_FIELD = 'returnTo'
/** What the page knew of the form, and the server cannot tell from its fields. See manifest.ts. */
export const MANIFEST_FIELD = '_form'
/** Names a disabled control, of which a browser sends nothing. */
export const DISABLED_FIELD = '_disabled'
/** Names a checkbox that has joined its form later, through a script, and so is not among the manifest's controls. */
export const CHECKBOX_FIELD = '_checkbox'
/** Names a password control whose name does not tell that it is one. */
export const SECRET_FIELD = '_secret'
/** Names a draft that has been sent or discarded. On the way to the sign-in page, `lost` says that none could be kept. */
export const DRAFT_FIELD = '_draft'
/** The button of `addRow`, `removeRow` or `refreshForm`: `add guests`, `remove guests[1]` or `refresh 1`. */
export const ROWS_FIELD = '_rows'
/** The button of `buttonFor`: the token of its own command, if that has `once`, and then the name of the form's command. */
export const BUTTON_FIELD = '_button'
/** The checkbox of a file that the server has kept: the file's id, and then the name of its field. */
export const KEPT_FIELD = '_kept'

/** Within each row of an edit, as in `guests[1]._row`: its origin. A script that renumbers rows renames this with the rest. */
export const ROW_MARK = '_row'

export const OWN_FIELDS = new Set([
  TOKEN_FIELD,
  RETURN_FIELD,
  MANIFEST_FIELD,
  DISABLED_FIELD,
  CHECKBOX_FIELD,
  SECRET_FIELD,
  DRAFT_FIELD,
  ROWS_FIELD,
  BUTTON_FIELD,
  KEPT_FIELD,
  '_method',
  'format',
  'lang',
])

/** The texts under one of these names, unless the command's schema has a field by that name. */
export function ownTexts(name: string, fields: Body['fields'], { input }: Pick<Command, 'input'>): string[] {
  if (fields?.[name] === undefined || input?.fields.has(name)) return []
  return toList(fields[name]).filter((value) => typeof value === 'string')
}

export const writeButton = (token: string | undefined, formsCommand: string) =>
  `${token ?? ''} ${formsCommand}`

export function readButton(text: string | undefined): { token?: string; formsCommand?: string } {
  const [token, formsCommand] = text?.split(/ (.*)/s) ?? []
  return { token: token || undefined, formsCommand }
}

/** Whether a button's command receives what is typed into the form, as Save draft does and Delete does not. */
export function takesFields(target: Command, form: Command): boolean {
  const isShared = (name: string) => form.input?.fields.has(name) && !target.variables.includes(name)
  return [...(target.input?.fields.keys() ?? [])].some((name) => name !== 'id' && isShared(name))
}

export interface RowButton {
  action: 'add' | 'remove' | 'refresh'
  /** The list to add to, the row to remove, or the button's number in its form. */
  name: string
}

export const writeRowButton = ({ action, name }: RowButton) => `${action} ${name}`

export function readRowButton(text: string): RowButton | undefined {
  const [action, name] = text.split(/ (.*)/s)
  return (action === 'add' || action === 'remove' || action === 'refresh') && name
    ? { action, name }
    : undefined
}
