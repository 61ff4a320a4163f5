/** What stands between a form's tags: the pieces that helpers wrote, whose controls they know, and the view's own HTML. */
import { kindOf } from '../controls.js'
import type { Control } from '../drawing.js'
import type { FormField } from '../form-field.js'
import type { Attributes } from './markup.js'
import { type Scan, scan, type Tag } from './scan.js'

/** HTML that a helper has returned. */
export interface Piece {
  readonly html: string
  readonly controls: readonly Control[]
  /** Those of its control. */
  readonly attributes?: Attributes
  /** Set on the place of a `buttonFor`. */
  readonly isButton?: boolean
}

/** A control or a button, in the order of the page. */
export interface Item {
  readonly tag: Tag
  readonly piece: Piece | undefined
}

const MARK = 'data-front-piece'

export class Content {
  /** The view's own HTML, with an `<input>` in the place of each piece. Only this is parsed. */
  readonly skeleton: string
  readonly pieces: Piece[] = []
  #items: Item[] | undefined

  /** A piece that is not found, as where an application's helper has changed it, counts as written by hand. */
  constructor(
    readonly html: string,
    written: readonly Piece[],
  ) {
    let [skeleton, copied] = ['', 0]
    for (const piece of written) {
      const start = piece.html === '' ? -1 : html.indexOf(piece.html, copied)
      if (start < 0) continue
      skeleton += `${html.slice(copied, start)}<input ${MARK}=${this.pieces.push(piece) - 1}>`
      copied = start + piece.html.length
    }
    this.skeleton = skeleton + html.slice(copied)
  }

  get scan(): Scan {
    return scan(this.skeleton)
  }

  get items(): Item[] {
    return (this.#items ??= this.scan.tags.map((tag) => ({
      tag,
      piece: this.pieces[Number(tag.attributes[MARK])],
    })))
  }

  /** The HTML with these texts before some of its items, which are in the order of the page. */
  withInserted(insertions: readonly [Item, string][]): string {
    if (insertions.length === 0) return this.html
    let [changed, copied] = ['', 0]
    for (const [{ tag }, text] of insertions) {
      changed += this.skeleton.slice(copied, (copied = tag.start)) + text
    }
    return (changed + this.skeleton.slice(copied)).replace(
      new RegExp(`<input ${MARK}=(\\d+)>`, 'g'),
      (mark, index) => this.pieces[Number(index)]?.html ?? mark,
    )
  }
}

/** The id of the form that it names, if it names one. */
export const formIdOf = ({ tag, piece }: Item): unknown =>
  (piece ? piece.attributes?.form : tag.attributes.form) ?? undefined

export function controlsOf({ tag, piece }: Item, root: FormField): readonly Control[] {
  const { state } = tag
  if (!piece) return controlByHand(tag, root)
  if (state === 'active') return piece.controls
  return piece.controls.map((control) => (control.state === 'active' ? { ...control, state } : control))
}

function controlByHand({ type, isButton, attributes, state, texts }: Tag, root: FormField): Control[] {
  if (!attributes.name || (isButton && type !== 'submit')) return []
  const field = root.at(attributes.name)
  const { shape } = field
  const mayBeSilent = shape?.isYesOrNo || shape?.kind === 'list'
  if (isButton) {
    // Any other button sends nothing for its field. Where the schema cannot take that, the field keeps its value.
    const isControl = mayBeSilent || shape?.isOptional || shape?.isNullable
    return isControl ? [{ field, kind: 'hidden', state, source: 'standIn', value: [] }] : []
  }
  if (type === 'custom') {
    const kind = kindOf(field, mayBeSilent ? 'checkbox' : (attributes.type ?? 'text'), false)
    const isOff = shape?.isYesOrNo && !('checked' in attributes)
    return [{ field, kind, state, source: 'standIn', value: isOff ? [] : texts }]
  }
  const isBlank =
    !['checkbox', 'radio', 'hidden', 'select', 'textarea'].includes(type) && !('value' in attributes)
  return [
    {
      field,
      kind: kindOf(field, type, 'multiple' in attributes),
      state,
      source: 'hand',
      value: texts,
      isBlank,
    },
  ]
}
