/** Finds the controls in HTML that has just been rendered, since a view may write any of them by hand. */

export interface Tag {
  tagName: string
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
    if (!attributes.has(name)) attributes.set(name, unescaped(match[2] ?? match[3] ?? match[4] ?? ''))
  }
  return attributes
}

function unescaped(text: string): string {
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
export function controlsOfForm(inside: string, id: unknown, page = ''): Tag[] {
  const own = controlsIn(inside).filter(({ attributes }) => !attributes.has('form'))
  if (id === undefined || id === false || id === null) return own
  const elsewhere = /\sform\s*=/i.test(page) ? page : inside
  return [
    ...own,
    ...controlsIn(elsewhere).filter(({ attributes }) => attributes.get('form') === String(id as string)),
  ]
}

/** Whether htmx or Turbo may put further controls into the form. */
export function mayLoadMore(inside: string, page: string): boolean {
  if (/\s(data-)?hx-(get|post|put|patch|delete)\s*=|<turbo-frame/i.test(inside)) return true
  const targets = new Set([...page.matchAll(/hx-target(?::inherited)?=["']#([\w-]+)/gi)].map(([, id]) => id))
  return targets.size > 0 && [...inside.matchAll(/\sid=["']?([\w-]+)/gi)].some(([, id]) => targets.has(id))
}
