import { HttpError } from '../base/http-error.js'
import { refuseForbiddenKey, tooDeep } from '../http/refusals.js'
import { splitName } from './field-names.js'

type Value = string | File

/** Flat fields, nested by their names. It has no types yet: the schema decides what is a list or a number. */
export class FieldNode {
  children: Map<string, FieldNode> | undefined
  /** Of a disabled control whose value the server does not know. It is absent, and not an unticked box. */
  isWithheld = false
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
  replace(keys: readonly string[], texts: string[] | undefined): void {
    const node = keys.reduce<FieldNode>((parent, key, index) => parent.#child(key, keys[index - 1]), this)
    node.values = texts ?? []
    node.children = undefined
    node.isWithheld = texts === undefined
  }

  /** Adds a field under one key. */
  put(key: string, given: Value | Value[], source?: object): void {
    this.#child(key).#take(given, source)
  }

  /** As a list: repeated values, then numbered children in order, without gaps. Undefined if a key is no number. */
  items(maxLength: number): FieldNode[] | undefined {
    const numbered = [...(this.children ?? [])]
    if (numbered.some(([key]) => !/^\d+$/.test(key))) return undefined
    if (numbered.some(([key]) => Number(key) >= maxLength)) {
      throw new HttpError(400, `A list index must be below ${maxLength}.`)
    }
    const repeated = this.values.map((value) => new FieldNode([value]))
    return [...repeated, ...numbered.sort(([a], [b]) => Number(a) - Number(b)).map(([, node]) => node)]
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
