import { escapeLong } from '../../base/escape.js'

export type Attributes = Record<string, unknown>

export const isSet = (value: unknown) => value !== false && value !== undefined && value !== null

/** An opening tag. `true` writes an attribute bare; `false`, null and undefined leave it out. `last` overrules the others. */
export function tag(name: string, attributes: Attributes, last?: Attributes): string {
  let html = `<${name}`
  // The helpers note what kind of control it is as its `type`, also where HTML has no such attribute.
  const isTyped = name !== 'select' && name !== 'textarea'
  for (const key in attributes) {
    if (!(last && key in last) && (isTyped || key !== 'type')) html += attribute(key, attributes[key])
  }
  for (const key in last) html += attribute(key, last[key])
  return `${html}>`
}

function attribute(name: string, value: unknown): string {
  if (value === true) return ` ${name}`
  return isSet(value) ? ` ${name}="${escapeAttribute(value)}"` : ''
}

/** Within double quotes these are all that matter, and addresses stay readable with their `=`. */
function escapeAttribute(value: unknown): string {
  if (typeof value === 'number') return `${value}`
  const text = String(value)
  return /[&"'<>]/.test(text) ? escapeLong(text, '&"\'<>') : text
}

export function element(name: string, attributes: Attributes, html: string): string {
  return `${tag(name, attributes)}${html}</${name}>`
}

export const hidden = (name: string, value: unknown) => tag('input', { type: 'hidden', name, value })
