import type { Code } from '../code.js'
import type { Place } from '../findings.js'
import { nearMiss } from '../near-miss.js'
import type { Name } from '../values.js'
import { keyOf, type Miss, type Results } from '../results.js'

/** What one template offers and another takes. It can be checked only when all have been walked. */
export class Usage {
  readonly shownFlashes = new Set<string>()
  /** The fields whose errors some template shows by name. */
  readonly shownErrors = new Set<string>()
  readonly filledSections: Name[] = []
  readonly shownSections: Name[] = []
  hasComputedSection = false
  readonly #namedArguments = new Map<string, Set<string>>()
  readonly #readArguments = new Set<string>()
  readonly #suspects: { argument: Name; place: Place; miss: Miss }[] = []
  /** The fields that code or a helper may put on an object, whatever its type says. */
  readonly addedFields: Set<string>
  readonly #hasAssigningHelper: boolean

  constructor({ addedFields, hasAssigningHelper }: Code) {
    this.addedFields = new Set(addedFields)
    this.#hasAssigningHelper = hasAssigningHelper
  }

  /** A template gives these names to one of the application's helpers. */
  tellsHelper(names: readonly string[]): void {
    if (this.#hasAssigningHelper) for (const name of names) this.addedFields.add(name)
  }

  passes(partial: string, names: readonly string[]): void {
    this.#namedArguments.set(partial, new Set([...(this.#namedArguments.get(partial) ?? []), ...names]))
  }

  argumentsOf(partial: string): Iterable<string> {
    return this.#namedArguments.get(partial) ?? []
  }

  /** Whether any template gives this named argument to the partial. */
  isArgumentOf(partial: string, name: string): boolean {
    return this.#namedArguments.get(partial)?.has(name) ?? false
  }

  reads(argument: Place): void {
    this.#readArguments.add(keyOf(argument))
  }

  /** A partial wanted a name at this place, and was given an argument like it. */
  suspect(argument: Name, place: Place, miss: Miss): void {
    this.#suspects.push({ argument, place, miss })
  }

  conclude(results: Results): void {
    for (const { argument, place, miss } of this.#suspects) {
      if (this.#readArguments.has(keyOf(argument.place))) continue
      // The slip is the caller's if another caller agrees with the partial.
      if (results.wasFound('field', place)) {
        const message = `${place.file} does not use "${argument.text}". Did you mean "${miss.name}"?`
        results.report('error', 'argument', argument.place, message, {
          written: argument.text,
          meant: miss.name,
        })
      } else {
        results.missing('field', place, { ...miss, need: 'required', known: () => [argument.text] })
      }
    }
    this.#checkSections(results)
  }

  #checkSections(results: Results): void {
    const filled = new Set(this.filledSections.map(({ text }) => text))
    const shown = new Set(this.shownSections.map(({ text }) => text))
    const lost = [...filled].filter((name) => !shown.has(name))
    for (const { text, place } of this.filledSections) {
      results.mention({ subject: 'section', name: text, place, known: () => shown })
      const need = this.hasComputedSection ? 'open' : 'advised'
      const problem = () => `No template yields the section "${text}".`
      if (shown.has(text)) results.found('section', place)
      else results.missing('section', place, { name: text, need, problem, known: () => shown })
    }
    // A layout may well offer a section that no view fills.
    for (const { text, place } of this.shownSections) {
      results.mention({ subject: 'section', name: text, place, known: () => filled })
      const problem = () => `No template fills the section "${text}".`
      if (filled.has(text) || !nearMiss(text, lost)) results.found('section', place)
      else results.missing('section', place, { name: text, need: 'open', problem, known: () => lost })
    }
  }
}
