import { escapeHtml } from '../../base/escape.js'
import { FrontError } from '../../base/front-error.js'
import type { Locale } from '../../i18n/locale.js'
import { textOf } from '../../input/as-text.js'
import type { FormField } from '../form-field.js'

export interface Choice {
  readonly text: string
  readonly label: unknown
}

const ofSchemas = new WeakMap<FormField, ChoiceList>()

/** What one field offers. The rows of a list share it, so its HTML is made once for all of them. */
export class ChoiceList {
  readonly choices: readonly Choice[]
  readonly #indexes = new Map<string, number>()
  #options: { html: string; ends: number[] } | undefined

  /** `given` is a list of values, a list of `{ value, label }`, or an object from value to label. */
  constructor(
    given: object,
    private readonly field: FormField,
    private readonly language: Locale,
  ) {
    this.choices = listed(given).map(({ value, label }) => this.choiceOf(value, label))
    for (const [index, { text }] of this.choices.entries()) {
      if (!this.has(text)) this.#indexes.set(text, index)
    }
  }

  /** What the schema itself offers: an enum's values, or yes and no. */
  static ofSchema(field: FormField, language: Locale): ChoiceList {
    const known = ofSchemas.get(field)
    if (known?.language === language) return known
    const { shape } = field
    const item = shape?.kind === 'list' ? shape.child('0') : shape
    const list = new ChoiceList(
      item?.kind === 'boolean' ? [true, false] : (item?.choices ?? []),
      field,
      language,
    )
    ofSchemas.set(field, list)
    return list
  }

  get path(): string {
    return this.field.path
  }

  has(text: string): boolean {
    return this.#indexes.has(text)
  }

  labelOf(text: string): unknown {
    return (this.choices[this.#indexes.get(text) ?? -1] ?? this.choiceOf(text)).label
  }

  /** Without a label of its own, a value has the message `choices.<path>.<value>`, or else shows as it is. */
  choiceOf(value: unknown, label?: unknown): Choice {
    const text = textOf(value)
    if (label !== undefined && label !== null) return { text, label }
    const key = `choices.${this.field.path}.${text}`
    return { text, label: this.language.messages.has(key) ? this.language.translate(key) : value }
  }

  /** The `<option>` elements, with those of these texts selected. */
  options(selected: readonly string[], openingOf: (text: string) => string): string {
    if (!this.#options) {
      const ends: number[] = []
      let html = ''
      for (const { text, label } of this.choices) {
        ends.push((html += openingOf(text)).length)
        html += `>${escapeHtml(label)}</option>`
      }
      this.#options = { html, ends }
    }
    const { html, ends } = this.#options
    const places = [...new Set(selected)]
      .map((text) => ends[this.#indexes.get(text) ?? -1] ?? 0)
      .filter(Boolean)
    let [marked, copied] = ['', 0]
    for (const place of places.sort((a, b) => a - b)) {
      marked += `${html.slice(copied, (copied = place))} selected`
    }
    return marked + html.slice(copied)
  }
}

function listed(given: object): { value: unknown; label?: unknown }[] {
  if (!Array.isArray(given)) {
    return Object.entries(given).map(([value, label]) => ({ value, label: label as unknown }))
  }
  return given.map((item: unknown) => {
    if (typeof item !== 'object' || item === null || item instanceof Date) return { value: item }
    if ('value' in item) return item
    throw new FrontError(
      'FC_TEMPLATE_FAILED',
      `inputFor takes options as { value, label }, not { ${Object.keys(item).join(', ')} }.`,
    )
  })
}
