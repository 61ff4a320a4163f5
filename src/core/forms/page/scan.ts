/** Finds the controls in HTML that a view wrote by hand, as a browser would. */
import { type DefaultTreeAdapterMap, html as HTML, parseFragment } from 'parse5'
import { toList } from '../../base/values.js'
import type { ControlState } from '../drawing.js'

type Element = DefaultTreeAdapterMap['element']
type Node = DefaultTreeAdapterMap['node']
export type TagAttributes = Readonly<Record<string, string | undefined>>

export interface Tag {
  /** An input's or a button's type, or else `select`, `textarea`, or `custom` for a custom element that has a name. */
  readonly type: string
  readonly isButton: boolean
  readonly attributes: TagAttributes
  readonly state: ControlState
  /** What it would send untouched. */
  readonly texts: readonly string[]
  /** The attributes of the `<form>` around it. */
  readonly form: TagAttributes | undefined
  /** Where it begins in the HTML, and where its name ends. */
  readonly start: number
  readonly nameEnd: number
}

export interface Scan {
  readonly tags: readonly Tag[]
  /** The other elements that have an id, or may load something. */
  readonly elements: readonly { tagName: string; attributes: TagAttributes }[]
}

/** Without the helpers' output, most forms are the same text each time. */
const scans = new Map<string, Scan>()
const MAX_REMEMBERED_LENGTH = 1_000_000
let rememberedLength = 0

export function scan(html: string): Scan {
  let found = scans.get(html)
  if (found) return found
  found = scanAnew(html)
  if ((rememberedLength += html.length + 100) > MAX_REMEMBERED_LENGTH) {
    scans.clear()
    rememberedLength = 0
  } else scans.set(html, found)
  return found
}

export const submits = ({ type }: Tag) => type === 'submit' || type === 'image'

function scanAnew(html: string): Scan {
  const tags: Tag[] = []
  const elements: Scan['elements'][number][] = []
  // Without scripts, what stands in a `<noscript>` is markup.
  const root = parseFragment(html, { sourceCodeLocationInfo: true, scriptingEnabled: false })
  // A visitor's own HTML may be nested deeper than the stack goes.
  const waiting: [Node, ControlState, TagAttributes?][] = [[root, 'active']]
  for (let next; (next = waiting.pop());) {
    const [node, state, form] = next
    const element = 'tagName' in node && node.namespaceURI === HTML.NS.HTML ? node : undefined
    const attributes = element ? attributesOf(element) : {}
    const tag = element && tagOf(element, attributes, state, form)
    if (tag) tags.push(tag)
    if (element && element.attrs.some(({ name }) => name === 'id' || /^(data-)?hx-/.test(name))) {
      elements.push({ tagName: element.tagName, attributes })
    }
    const children = childrenOf('content' in node ? node.content : node)
    const legend = element?.tagName === 'fieldset' && children.find(({ nodeName }) => nodeName === 'legend')
    const inner = element ? stateWithin(element.tagName, attributes, state) : state
    for (const child of children.toReversed()) {
      waiting.push([child, child === legend ? state : inner, element?.tagName === 'form' ? attributes : form])
    }
  }
  return { tags, elements }
}

const childrenOf = (node: Node) => ('childNodes' in node ? node.childNodes : [])

const attributesOf = ({ attrs }: Element): TagAttributes =>
  Object.fromEntries(attrs.map(({ name, value }) => [name, value]))

function stateWithin(tagName: string, attributes: TagAttributes, outer: ControlState): ControlState {
  if (outer === 'inert' || tagName === 'template' || tagName === 'datalist') return 'inert'
  return tagName === 'noscript' || (tagName === 'fieldset' && 'disabled' in attributes) ? 'dormant' : outer
}

function tagOf(
  element: Element,
  attributes: TagAttributes,
  state: ControlState,
  form: Tag['form'],
): Tag | undefined {
  const { tagName } = element
  const type = typeOf(tagName, attributes)
  if (!type) return undefined
  const start = element.sourceCodeLocation?.startOffset ?? 0
  const isButton = ['submit', 'image', 'button', 'reset'].includes(type)
  return {
    type,
    isButton,
    attributes,
    state: 'disabled' in attributes && state !== 'inert' ? 'disabled' : state,
    texts: isButton ? [] : textsOf(element, type, attributes),
    form,
    start,
    nameEnd: start + 1 + tagName.length,
  }
}

/**
 * Guess: a custom element with a name is a form-associated one, which shows its `value` or is `checked`. Only the browser
 * could tell. It is wrong for an icon that is named like a field without a control.
 */
function typeOf(tagName: string, { type, name }: TagAttributes): string | undefined {
  const given = type?.toLowerCase()
  if (tagName === 'input') return given && given !== 'custom' ? given : 'text'
  if (tagName === 'button') return given === 'button' || given === 'reset' ? given : 'submit'
  if (tagName === 'select' || tagName === 'textarea') return tagName
  return tagName.includes('-') && name !== undefined ? 'custom' : undefined
}

function textsOf(element: Element, type: string, attributes: TagAttributes): string[] {
  const { value, checked } = attributes
  if (type === 'textarea') return [textIn(element)]
  if (type === 'select') return chosenIn(element, 'multiple' in attributes)
  if (checked !== undefined) return [value ?? 'on']
  return type === 'checkbox' || type === 'radio' || value === undefined ? [] : [value]
}

function chosenIn(select: Element, isMultiple: boolean): string[] {
  const optionsIn = (node: Node): Element[] =>
    node.nodeName === 'option' ? [node] : childrenOf(node).flatMap(optionsIn)
  const options = optionsIn(select).map((option) => ({ option, attributes: attributesOf(option) }))
  const selected = options.filter(({ attributes }) => 'selected' in attributes)
  const single = selected.at(-1) ?? options.find(({ attributes }) => !('disabled' in attributes))
  const collapsed = (text: string) => text.replace(/[\t\n\f\r ]+/g, ' ').trim()
  return (isMultiple ? selected : toList(single)).map(
    ({ option, attributes }) => attributes.value ?? collapsed(textIn(option)),
  )
}

const textIn = ({ childNodes }: Element) =>
  childNodes.map((node) => ('value' in node ? node.value : '')).join('')
