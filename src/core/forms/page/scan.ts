/** Finds the controls in HTML that has just been rendered, since a view may write any of them by hand. */
import { textOf } from '../../input/as-text.js'

export interface Tag {
  tagName: string
  /** A `value` is left escaped, since it may be a visitor's whole text. */
  attributes: Map<string, string>
  /** Where the tag's name ends in the HTML. */
  nameEnd: number
  /** Also within a disabled fieldset. */
  isDisabled: boolean
}

/** Comments and scripts are matched only to be passed over. A visitor's text is escaped, and so holds no tag. */
const TAGS = /<!--[^]*?-->|<script\b[^]*?<\/script>|<(input|select|textarea|button|\/?fieldset)(?=[\s>/])/gi
const ATTRIBUTE = /[\s/]*([^\s"'>/=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]*)))?/y
const NAMED_ENTITIES: Record<string, string | undefined> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
}

const scanned = new WeakMap<object, { html: string; tags: Tag[] }>()

/** The controls between a form's tags. Several parts of the form ask for them. */
export function controlsInside(form: { readonly html: string }): Tag[] {
  const { html } = form
  if (scanned.get(form)?.html !== html) scanned.set(form, { html, tags: controlsIn(html) })
  return scanned.get(form)?.tags ?? []
}

export function controlsIn(html: string): Tag[] {
  const tags: Tag[] = []
  const fieldsets: boolean[] = []
  for (const { 0: opening, 1: found, index } of html.matchAll(TAGS)) {
    const tagName = found?.toLowerCase()
    if (tagName === '/fieldset') fieldsets.pop()
    if (!tagName || tagName === '/fieldset') continue
    const nameEnd = index + opening.length
    const attributes = attributesAt(html, nameEnd)
    const isDisabled = attributes.has('disabled') || fieldsets.at(-1) === true
    if (tagName === 'fieldset') fieldsets.push(isDisabled)
    else tags.push({ tagName, attributes, nameEnd, isDisabled })
  }
  return tags
}

function attributesAt(html: string, start: number): Map<string, string> {
  const attributes = new Map<string, string>()
  ATTRIBUTE.lastIndex = start
  for (let match; (match = ATTRIBUTE.exec(html));) {
    const name = match[1]?.toLowerCase() ?? ''
    const text = match[2] ?? match[3] ?? match[4] ?? ''
    if (!attributes.has(name)) attributes.set(name, name === 'value' ? text : unescaped(text))
  }
  return attributes
}

export function unescaped(text: string): string {
  if (!text.includes('&')) return text
  return text.replace(/&(?:#(x[\da-f]{1,5}|\d{1,6})|(\w+));/gi, (entity, code?: string, name?: string) =>
    code ? String.fromCodePoint(Number(code.replace(/^x/i, '0x'))) : (NAMED_ENTITIES[name ?? ''] ?? entity),
  )
}

export function typeOfTag({ tagName, attributes }: Tag): string {
  const byDefault = { input: 'text', button: 'submit' }[tagName]
  return byDefault ? (attributes.get('type')?.toLowerCase() ?? byDefault) : tagName
}

export const submits = (tag: Tag) => ['submit', 'image'].includes(typeOfTag(tag))
export const isButton = (tag: Tag) =>
  tag.tagName === 'button' || submits(tag) || ['button', 'reset'].includes(typeOfTag(tag))

/** The form's own, and those elsewhere on the page that name it with `form`. */
export function controlsOfForm(form: { readonly html: string }, id: unknown, page = ''): Tag[] {
  const own = controlsInside(form).filter(({ attributes }) => !attributes.has('form'))
  if (id === undefined || id === false || id === null) return own
  const elsewhere = /\sform\s*=/i.test(page) ? page : form.html
  return [...own, ...controlsIn(elsewhere).filter(({ attributes }) => attributes.get('form') === textOf(id))]
}

/** Whether htmx or Turbo may put further controls into the form. */
export function mayLoadMore(inside: string, page: string): boolean {
  if (/\s(data-)?hx-(get|post|put|patch|delete)\s*=|<turbo-frame/i.test(inside)) return true
  const targets = new Set([...page.matchAll(/hx-target(?::inherited)?=["']#([\w-]+)/gi)].map(([, id]) => id))
  return targets.size > 0 && [...inside.matchAll(/\sid=["']?([\w-]+)/gi)].some(([, id]) => targets.has(id))
}
