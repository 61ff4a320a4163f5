/** Reads a rendered form as a browser would send it. */
import { type DefaultTreeAdapterMap, parse } from 'parse5'
import { childName } from '../core/input/field-names.js'

type Element = DefaultTreeAdapterMap['element']
export type Entry = [name: string, value: string | Blob]

const attribute = (element: Element, name: string) => element.attrs.find((one) => one.name === name)?.value
const has = (element: Element, name: string) => attribute(element, name) !== undefined
const textOf = (element: Element) =>
  element.childNodes.map((node) => ('value' in node ? node.value : '')).join('')

function descendants(parent: DefaultTreeAdapterMap['parentNode']): Element[] {
  return parent.childNodes.flatMap((node) => ('tagName' in node ? [node, ...descendants(node)] : []))
}

/** Takes the form with the `id` or action `wanted`, else the one that has the most of the given fields, POST before GET. */
export function fillForm(
  html: string,
  values: object,
  wanted?: string,
): { method: string; action: string; isMultipart: boolean; entries: Entry[] } {
  const given = flatten(values)
  const forms = descendants(parse(html))
    .filter((element) => element.tagName === 'form')
    .filter(
      (form) =>
        wanted === undefined ||
        [attribute(form, 'id'), attribute(form, 'action'), attribute(form, 'action')?.split('?')[0]].includes(
          wanted,
        ),
    )
    .map((form) => {
      const controls = descendants(form).filter(
        (element) => has(element, 'name') && !has(element, 'disabled'),
      )
      const method = attribute(form, 'method')?.toUpperCase() ?? 'GET'
      const known = [...given.keys()].filter((name) =>
        controls.some((control) => attribute(control, 'name') === name),
      )
      return {
        form,
        controls,
        method,
        score: known.length * 2 + Number(method === 'POST') + controls.length / 1e6,
      }
    })
  const best = forms.sort((a, b) => b.score - a.score)[0]
  if (!best) {
    throw new Error(
      wanted ? `The page has no form whose id or action is "${wanted}".` : 'The page has no form.',
    )
  }

  const lists = listsIn(values)
  const entries: Entry[] = []
  for (const control of best.controls) {
    const name = attribute(control, 'name') ?? ''
    if (given.has(name) || lists.some((list) => name.startsWith(`${list}[`))) continue
    entries.push(...initialValues(control).map((value): Entry => [name, value]))
  }
  for (const [name, items] of given) {
    const box = best.controls.find(
      (control) => attribute(control, 'name') === name && attribute(control, 'type') === 'checkbox',
    )
    const saysFalse = best.controls.some(
      (control) => attribute(control, 'name') === name && attribute(control, 'type') === 'hidden',
    )
    for (const item of items) {
      if (!box || saysFalse || item !== 'false') {
        entries.push([name, box && item === 'true' ? (attribute(box, 'value') ?? 'on') : item])
      }
    }
  }
  return {
    method: best.method,
    action: attribute(best.form, 'action') ?? '',
    isMultipart: attribute(best.form, 'enctype') === 'multipart/form-data',
    entries,
  }
}

/** A list that is given replaces all of the form's rows. */
function listsIn(values: object, parent = ''): string[] {
  return Object.entries(values).flatMap(([key, value]: [string, unknown]) => {
    if (isLeaf(value)) return []
    return Array.isArray(value) ? childName(parent, key) : listsIn(value as object, childName(parent, key))
  })
}

function initialValues(control: Element): string[] {
  const type = attribute(control, 'type') ?? ''
  if (control.tagName === 'textarea') return [textOf(control)]
  if (control.tagName === 'select') {
    const options = descendants(control).filter(({ tagName }) => tagName === 'option')
    const selected = options.filter((option) => has(option, 'selected'))
    const sent = selected.length > 0 || has(control, 'multiple') ? selected : options.slice(0, 1)
    return sent.map((option) => attribute(option, 'value') ?? textOf(option))
  }
  if (control.tagName !== 'input' || ['submit', 'button', 'reset', 'image', 'file'].includes(type)) return []
  if (type === 'checkbox' || type === 'radio') {
    return has(control, 'checked') ? [attribute(control, 'value') ?? 'on'] : []
  }
  return [attribute(control, 'value') ?? '']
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
