import type { Content } from './content.js'
import type { Attributes } from './markup.js'

/**
 * Guess: where a form that does not say `merge` can load a part into itself through htmx or Turbo, that part may bring
 * checkboxes. It is wrong for a part without any: a boolean or a list that has no control is then cleared.
 */
export function mayLoadMore(content: Content, formId: unknown, page: string): boolean {
  if (!/hx-|turbo-frame/i.test(page) && !/hx-|turbo-frame/i.test(content.html)) return false
  const elements: { tagName: string; attributes: Attributes }[] = [
    ...content.scan.elements,
    ...content.pieces.map(({ attributes = {} }) => ({ tagName: 'input', attributes })),
  ]
  const targets = new Set(elements.map(({ attributes }) => `#${String(attributes.id)}`))
  const aimsInside = [...page.matchAll(/hx-target(?::inherited)?=["'](#[\w-]+)/gi)].some(([, id = '']) =>
    targets.has(id),
  )
  return (
    aimsInside ||
    /<turbo-frame/i.test(content.skeleton) ||
    elements.some((element) => loadsPart(element, formId))
  )
}

function loadsPart(
  { tagName, attributes }: { tagName: string; attributes: Attributes },
  formId: unknown,
): boolean {
  const setting = (name: string) =>
    (attributes[`hx-${name}`] ?? attributes[`data-hx-${name}`]) as string | undefined
  if (!['get', 'post', 'put', 'patch', 'delete'].some((verb) => setting(verb) !== undefined)) return false
  const [target, swap] = [setting('target'), setting('swap')]
  // A form that is replaced as a whole brings a manifest of its own.
  if (swap === 'none' || /^(#|body$|closest form$)/.test(target ?? '') || target === `#${String(formId)}`) {
    return false
  }
  return tagName !== 'a' || target !== undefined || swap !== undefined
}
