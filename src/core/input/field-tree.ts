import { HttpError } from '../base/http-error.js'
import { refuseForbiddenKey, tooDeep } from '../http/refusals.js'
import { splitName } from './field-names.js'

type Value = string | File

/** Flat fields, nested by their names. It has no types yet: the schema decides what is a list or a number. */
export class FieldNode {
  children: Map<string, FieldNode> | undefined
  /** Of a disabled control whose value the server does not know. It is absent, and not an unticked checkbox. */
  isWithheld = false
  /** Set where the field keeps a value that the server holds. Its texts are then that value's, for a schema that needs text. */
  stored: { value: unknown } | undefined
  /** Decides in place of its texts whether the field counts as filled in, which makes an optional object present. */
  isFilled: boolean | undefined
  #source: object | undefined

  constructor(public values: Value[] = []) {}

  /** Adds a field under a name such as `items[0].name`. */
  nest(name: string, given: Value | Value[], maxDepth: number, source: object): void {
    const keys = splitName(name)
    if (keys.length > 1 && name.endsWith('[]')) keys.pop()
    if (keys.length > maxDepth) throw tooDeep(maxDepth)
    const node = keys.reduce<FieldNode>((parent, key, index) => parent.#child(key, keys[index - 1]), this)
    node.#take(given, source)
  }

  /** Puts the server's own value in the place of whatever was sent under these keys. */
  replace(keys: readonly string[], texts: string[] | undefined): FieldNode {
    const node = keys.reduce<FieldNode>((parent, key, index) => parent.#child(key, keys[index - 1]), this)
    node.values = texts ?? []
    node.children = undefined
    node.isWithheld = texts === undefined
    return node
  }

  /** The field under a key, which is added if nothing was sent for it. */
  child(key: string): FieldNode {
    return this.#child(key)
  }

  /** Adds a field under one key. */
  put(key: string, given: Value | Value[], source?: object): void {
    this.#child(key).#take(given, source)
  }

  /** The children in the order of their numbers. Undefined if a key is no number. */
  numbered(): [key: string, node: FieldNode][] | undefined {
    const numbered = [...(this.children ?? [])]
    return numbered.every(([key]) => /^\d+$/.test(key))
      ? numbered.sort(([a], [b]) => Number(a) - Number(b))
      : undefined
  }

  /** As a list: repeated values, then numbered children in order, without gaps. Undefined if a key is no number. */
  items(maxLength: number): FieldNode[] | undefined {
    const numbered = this.numbered()
    if (!numbered) return undefined
    if (Number(numbered.at(-1)?.[0]) >= maxLength) {
      throw new HttpError(400, `A list index must be below ${maxLength}.`)
    }
    return [...this.values.map((value) => new FieldNode([value])), ...numbered.map(([, node]) => node)]
  }

  #child(key: string, ownKey?: string): FieldNode {
    refuseForbiddenKey(key, ownKey)
    this.children ??= new Map()
    let node = this.children.get(key)
    if (!node) this.children.set(key, (node = new FieldNode()))
    return node
  }

  /** The source that is added later wins. Within one, `tags` and `tags[]` add up. */
  #take(given: Value | Value[], source: object | undefined): void {
    const values = Array.isArray(given) ? given : [given]
    this.values = source && this.#source === source ? [...this.values, ...values] : values
    this.#source = source
  }
}
