import { escapeLong } from '../../base/escape.js'

export type Attributes = Record<string, unknown>

export const isSet = (value: unknown) => value !== false && value !== undefined && value !== null

/** An opening tag. `true` writes an attribute bare; `false`, null and undefined leave it out. */
export function tag(name: string, attributes: Attributes): string {
  let html = `<${name}`
  for (const key of Object.keys(attributes)) {
    const value = attributes[key]
    if (value === true) html += ` ${key}`
    else if (isSet(value)) html += ` ${key}="${escapeAttribute(value)}"`
  }
  return `${html}>`
}

/** Within double quotes these are all that matter, and addresses stay readable with their `=`. */
function escapeAttribute(value: unknown): string {
  const text = String(value)
  return /[&"'<>]/.test(text) ? escapeLong(text, '&"\'<>') : text
}

export function element(name: string, attributes: Attributes, html: string): string {
  return `${tag(name, attributes)}${html}</${name}>`
}

export const hidden = (name: string, value: unknown) => tag('input', { type: 'hidden', name, value })
