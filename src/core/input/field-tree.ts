import { HttpError } from '../http-error.js'
import { splitName } from './field-names.js'

export const tooDeep = (limit: number) =>
  new HttpError(400, `The input is nested more than ${limit} levels deep.`)
export const forbiddenKey = (key: string) => new HttpError(400, `"${key}" cannot be the name of a field.`)

/** Flat fields, nested by their names. It has no types yet: the schema decides what is a list or a number. */
export class FieldNode {
  values: (string | File)[] = []
  children: Map<string, FieldNode> | undefined
  #source: object | undefined

  /** `isLiteral` takes the name as one key, whatever dots or brackets it holds. */
  add(
    name: string,
    given: string | File | (string | File)[],
    maxDepth: number,
    isLiteral: boolean,
    source?: object,
  ): void {
    const keys = isLiteral ? [name] : splitName(name)
    if (keys.length > 1 && name.endsWith('[]')) keys.pop()
    if (keys.length > maxDepth) throw tooDeep(maxDepth)
    const node = keys.reduce<FieldNode>((parent, key, index) => {
      if (key === '__proto__' || (key === 'prototype' && keys[index - 1] === 'constructor'))
        throw forbiddenKey(key)
      return parent.child(key)
    }, this)
    // The source that is added later wins. Within one, `tags` and `tags[]` add up.
    const values = Array.isArray(given) ? given : [given]
    node.values = source && node.#source === source ? [...node.values, ...values] : values
    node.#source = source
  }

  child(key: string): FieldNode {
    let node = (this.children ??= new Map<string, FieldNode>()).get(key)
    if (!node) this.children.set(key, (node = new FieldNode()))
    return node
  }

  /** As a list: repeated values, then numbered children in order, without gaps. Undefined if a key is no number. */
  items(maxLength: number): FieldNode[] | undefined {
    const numbered = [...(this.children ?? [])]
    if (numbered.some(([key]) => !/^\d+$/.test(key))) return undefined
    if (numbered.some(([key]) => Number(key) >= maxLength))
      throw new HttpError(400, `A list index must be below ${maxLength}.`)
    const repeated = this.values.map((value) => Object.assign(new FieldNode(), { values: [value] }))
    return [...repeated, ...numbered.sort(([a], [b]) => Number(a) - Number(b)).map(([, node]) => node)]
  }
}
