/** Reads a rendered form as a browser would send it. */
import { type DefaultTreeAdapterMap, parse } from 'parse5'
import { didYouMean } from '../core/base/front-error.js'
import { MANIFEST_FIELD } from '../core/forms/hidden-fields.js'
import { canonicalName, childName } from '../core/input/field-names.js'

type Element = DefaultTreeAdapterMap['element']
export type Entry = [name: string, value: string | Blob]

const attribute = (element: Element, name: string) => element.attrs.find((one) => one.name === name)?.value
const has = (element: Element, name: string) => attribute(element, name) !== undefined
const textOf = (element: Element): string =>
  element.childNodes
    .map((node) => ('tagName' in node ? textOf(node) : ((node as { value?: string }).value ?? '')))
    .join('')
const collapsed = (text: string) => text.replace(/[ \t\n\f\r]+/g, ' ').replace(/^ | $/g, '')
const typeOf = (control: Element) =>
  attribute(control, 'type')?.toLowerCase() ?? (control.tagName === 'button' ? 'submit' : 'text')
const submits = (control: Element) =>
  /^(input|button)$/.test(control.tagName) && /^(submit|image)$/.test(typeOf(control))

function descendants(parent: DefaultTreeAdapterMap['parentNode']): Element[] {
  return parent.childNodes.flatMap((node) => ('tagName' in node ? [node, ...descendants(node)] : []))
}

export interface FormChoice {
  /** The form's id or action. */
  form?: string | undefined
  /** Sends also the values for which the form has no control. */
  force?: boolean | undefined
  /** The text of the button to press. By default it is the one that Enter would press. */
  button?: string | undefined
}

interface Form {
  element: Element
  method: string
  /** Those that have a name, and are not disabled. */
  controls: Element[]
  buttons: Element[]
}

const named = (controls: Element[], name: string) =>
  controls.filter((control) => attribute(control, 'name') === name)
const ofType = (controls: Element[], type: string) =>
  controls.find((control) => attribute(control, 'type') === type)

export function fillForm(
  html: string,
  values: object,
  choice: FormChoice = {},
): { method: string; action: string; isMultipart: boolean; entries: Entry[] } {
  const given = flatten(values)
  const lists = listsIn(values)
  const form = chooseForm(html, [...given.keys()], choice)
  const { element, controls } = form
  if (!choice.force) refuseUnknown([...given.keys()], controls)
  const button = chooseButton(form, given, choice.button)

  const entries: Entry[] = []
  const waiting = new Map(given)
  for (const control of controls) {
    const name = attribute(control, 'name') ?? ''
    if (waiting.has(name) && (control === button || !submits(control))) {
      entries.push(...typedInto(controls, name, waiting.get(name) ?? []))
      waiting.delete(name)
    }
    if (given.has(name) || lists.some((list) => name.startsWith(`${list}[`))) continue
    const texts = control === button ? [attribute(control, 'value') ?? ''] : initialValues(control)
    entries.push(...texts.map((text): Entry => [name, text.replace(/\r\n?|\n/g, '\r\n')]))
  }
  for (const [name, items] of waiting) entries.push(...typedInto(controls, name, items))

  const setting = (name: string) => (button && attribute(button, `form${name}`)) ?? attribute(element, name)
  return {
    method: setting('method')?.toUpperCase() === 'POST' ? 'POST' : 'GET',
    action: setting('action') ?? '',
    isMultipart: setting('enctype') === 'multipart/form-data',
    entries,
  }
}

/** A test's own text is sent as the test wrote it, line breaks included. */
function typedInto(controls: Element[], name: string, items: Entry[1][]): Entry[] {
  const checkbox = ofType(named(controls, name), 'checkbox')
  const saysFalse = ofType(named(controls, name), 'hidden')
  const before: Entry[] = checkbox && saysFalse ? [[name, attribute(saysFalse, 'value') ?? '']] : []
  const entries = items.flatMap((item): Entry[] => {
    if (checkbox && item === 'true') return [[name, attribute(checkbox, 'value') ?? 'on']]
    return checkbox && item === 'false' ? [] : [[name, item]]
  })
  return [...before, ...entries]
}

const captionOf = (button: Element) =>
  collapsed(button.tagName === 'button' ? textOf(button) : (attribute(button, 'value') ?? ''))
const hasCaption = (button: Element, text: string) =>
  captionOf(button) === text || attribute(button, 'aria-label') === text

/** The one with this text, else one that is named among the values, else the first, as for Enter. */
function chooseButton(
  { buttons }: Form,
  given: Map<string, Entry[1][]>,
  text: string | undefined,
): Element | undefined {
  const isGiven = (button: Element) =>
    given.get(attribute(button, 'name') ?? '')?.includes(attribute(button, 'value') ?? '')
  if (text === undefined) return buttons.find(isGiven) ?? buttons[0]
  const fitting = buttons.filter((button) => hasCaption(button, text) && !has(button, 'disabled'))
  const chosen = fitting.find(isGiven) ?? fitting[0]
  if (chosen) return chosen
  throw new Error(
    `The form has no button "${text}", or it is disabled.${didYouMean(text, buttons.map(captionOf))}`,
  )
}

/** The one that has the button and the most of these fields, then a POST before a GET, then the larger. */
function chooseForm(html: string, names: string[], { form: wanted, button }: FormChoice): Form {
  const hasButton = ({ buttons }: Form) =>
    Number(button !== undefined && buttons.some((one) => hasCaption(one, button)))
  const knownBy = ({ controls }: Form) => names.filter((name) => named(controls, name).length > 0).length
  const isPost = ({ method }: Form) => Number(method === 'POST')
  const sizeOf = ({ controls }: Form) => controls.length - named(controls, MANIFEST_FIELD).length
  const [best] = formsIn(html)
    .filter(({ element }) => wanted === undefined || namesOfForm(element).includes(wanted))
    .sort(
      (a, b) =>
        hasButton(b) - hasButton(a) ||
        knownBy(b) - knownBy(a) ||
        isPost(b) - isPost(a) ||
        sizeOf(b) - sizeOf(a),
    )
  if (best) return best
  throw new Error(
    wanted ? `The page has no form whose id or action is "${wanted}".` : 'The page has no form.',
  )
}

function namesOfForm(form: Element): (string | undefined)[] {
  const action = attribute(form, 'action')
  return [attribute(form, 'id'), action, action?.split('?')[0]]
}

function formsIn(html: string): Form[] {
  const all = descendants(parse(html))
  const disabledSets = all.filter((element) => element.tagName === 'fieldset' && has(element, 'disabled'))
  const outsideLegend = (fieldset: Element) => {
    const legend = fieldset.childNodes.find(({ nodeName }) => nodeName === 'legend')
    return descendants({ ...fieldset, childNodes: fieldset.childNodes.filter((node) => node !== legend) })
  }
  const disabled = new Set(disabledSets.flatMap(outsideLegend))
  const controls = all.filter(
    (element) => has(element, 'name') && !has(element, 'disabled') && !disabled.has(element),
  )
  return all
    .filter(({ tagName }) => tagName === 'form')
    .map((element) => {
      const inside = new Set(descendants(element))
      const belongs = (control: Element) =>
        has(control, 'form') ? attribute(control, 'form') === attribute(element, 'id') : inside.has(control)
      return {
        element,
        method: attribute(element, 'method')?.toUpperCase() ?? 'GET',
        controls: controls.filter(belongs),
        buttons: all.filter((one) => submits(one) && belongs(one)),
      }
    })
}

/** A test that types into a field which no visitor can see would pass on a broken page. A script may add rows to a list. */
function refuseUnknown(names: string[], controls: Element[]): void {
  const withoutIndexes = (name: string) => canonicalName(name).replace(/\[\d+\]/g, '')
  const present = controls.map((control) => attribute(control, 'name') ?? '')
  const known = present.map(withoutIndexes)
  const isKnown = (name: string) => known.some((one) => one === name || one.startsWith(`${name}.`))
  const unknown = names.find((name) => !isKnown(withoutIndexes(name)))
  if (unknown === undefined) return
  throw new Error(
    `The form has no field "${unknown}", or it is disabled.${didYouMean(unknown, present)} To send it all the same, write submit(values, { force: true }).`,
  )
}

/** A list that is given replaces all of the form's rows. */
function listsIn(values: object, parent = ''): string[] {
  return Object.entries(values).flatMap(([key, value]: [string, unknown]) => {
    if (isLeaf(value)) return []
    return Array.isArray(value) ? childName(parent, key) : listsIn(value as object, childName(parent, key))
  })
}

function initialValues(control: Element): string[] {
  const type = typeOf(control)
  if (control.tagName === 'textarea') return [textOf(control)]
  if (control.tagName === 'select') {
    const options = descendants(control).filter(({ tagName }) => tagName === 'option')
    const selected = options.filter((option) => has(option, 'selected'))
    const sent = selected.length > 0 || has(control, 'multiple') ? selected : options.slice(0, 1)
    return sent.map((option) => attribute(option, 'value') ?? collapsed(textOf(option)))
  }
  if (control.tagName !== 'input' || ['submit', 'button', 'reset', 'image', 'file'].includes(type)) return []
  if (type === 'checkbox' || type === 'radio') {
    return has(control, 'checked') ? [attribute(control, 'value') ?? 'on'] : []
  }
  const value = attribute(control, 'value') ?? ''
  return [type === 'hidden' ? value : value.replace(/[\r\n]/g, '')]
}

const isLeaf = (value: unknown) =>
  typeof value !== 'object' || value === null || value instanceof Blob || value instanceof Date

function sent(value: unknown): Entry[1] {
  if (value instanceof Blob) return value
  return value instanceof Date ? value.toISOString() : String((value as string | null) ?? '')
}

/** Nested values under the names that a form gives them. */
export function flatten(
  values: object,
  parent = '',
  fields = new Map<string, Entry[1][]>(),
): Map<string, Entry[1][]> {
  for (const [key, value] of Object.entries(values) as [string, unknown][]) {
    const items: unknown[] = [value].flat()
    if (items.every(isLeaf)) fields.set(childName(parent, key), items.map(sent))
    else flatten(value as object, childName(parent, key), fields)
  }
  return fields
}
