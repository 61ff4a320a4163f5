import type { Finding, Fix, Place, Subject } from './findings.js'
import type { Mention } from './mentions.js'
import { nearMiss, suggestionFor } from './near-miss.js'

/**
 * How much it matters that one caller lacks a name.
 *
 * - `required`: an error.
 * - `expected`: a warning if another caller has it, else an error.
 * - `optional`: fine if another caller has it.
 * - `advised`: a warning, or an error if it is a near miss.
 * - `open`: fine, unless no caller has it and it is a near miss.
 */
export type Need = 'required' | 'expected' | 'optional' | 'advised' | 'open'

export interface Miss {
  readonly name: string
  readonly need: Need
  /** Such as "forwarded by ShowBookCommand.ts:10". */
  readonly caller?: string
  /** These two are asked only for a name that may be reported, since naming types is slow. */
  problem(): string
  known(): Iterable<string>
}

interface Record {
  readonly subject: Subject
  readonly place: Place
  readonly misses: Miss[]
  wasFound: boolean
  wasUnknown: boolean
  /** Whether a caller of which not all is known may have it. */
  isInDoubt: boolean
}

/** These are further checks of a name that has been counted. */
const UNCOUNTED: readonly Subject[] = ['value', 'parameter', 'argument']

export const keyOf = ({ file, line, column }: Place) => `${file}:${line}:${column}`

/** Collects what each caller makes of each name, and checks every place once, when all callers have been heard. */
export class Results {
  #records = new Map<string, Record>()
  #findings = new Map<string, Finding>()
  #isDoubting = false

  constructor(
    /** Hears of each name, whatever comes of it. */
    readonly mention: (mention: Mention) => void = () => {},
  ) {}

  /** The same results, for a caller of which not all is known. What it is not sure to lack, it may have. */
  doubting(): Results {
    const results = new Results(this.mention)
    results.#records = this.#records
    results.#findings = this.#findings
    results.#isDoubting = true
    return results
  }

  /** A name stands here. Unless more is said of it, it counts as unchecked. */
  seen(subject: Subject, place: Place): void {
    const record = this.#recordAt(subject, place)
    record.isInDoubt ||= this.#isDoubting
  }

  found(subject: Subject, place: Place): void {
    this.#recordAt(subject, place).wasFound = true
  }

  /** A caller may or may not have it. */
  unknown(subject: Subject, place: Place): void {
    this.seen(subject, place)
    this.#recordAt(subject, place).wasUnknown = true
  }

  missing(subject: Subject, place: Place, miss: Miss): void {
    if (this.#isDoubting && miss.need === 'open') this.seen(subject, place)
    else this.#recordAt(subject, place).misses.push(miss)
  }

  wasFound(subject: Subject, place: Place): boolean {
    return this.#records.get(`${subject} ${keyOf(place)}`)?.wasFound ?? false
  }

  /** A finding that no other caller could change. The first for a place and kind stands. */
  report(
    severity: Finding['severity'],
    kind: Finding['kind'],
    place: Place,
    message: string,
    fix?: Fix,
  ): void {
    const key = `${kind} ${keyOf(place)}`
    if (!this.#findings.has(key)) {
      this.#findings.set(key, { severity, kind, ...place, message, ...(fix && { fix }) })
    }
  }

  conclude(): { findings: Finding[]; checked: number; unchecked: Place[] } {
    const unchecked: Place[] = []
    let total = 0
    for (const record of this.#records.values()) {
      const fault = faultIn(record)
      if (fault) {
        const fix = fixFor(fault.miss)
        this.report(fault.severity, record.subject, record.place, describe(fault.miss, fix), fix)
      }
      if (UNCOUNTED.includes(record.subject)) continue
      total++
      if (!fault && !record.wasFound) unchecked.push(record.place)
    }
    return { findings: [...this.#findings.values()], checked: total - unchecked.length, unchecked }
  }

  #recordAt(subject: Subject, place: Place): Record {
    const key = `${subject} ${keyOf(place)}`
    let record = this.#records.get(key)
    if (!record) {
      record = { subject, place, misses: [], wasFound: false, wasUnknown: false, isInDoubt: false }
      this.#records.set(key, record)
    }
    return record
  }
}

interface Fault {
  severity: Finding['severity']
  miss: Miss
}

function faultIn({ misses, wasUnknown, ...record }: Record): Fault | undefined {
  const wasFound = record.wasFound || record.isInDoubt
  const first = (...needs: Need[]) => misses.find(({ need }) => needs.includes(need))
  const mayBeThere = wasFound || wasUnknown || first('open') !== undefined
  const slip = wasFound ? undefined : misses.find((miss) => nearMiss(miss.name, miss.known()))
  const error = first('required') ?? slip ?? (mayBeThere ? undefined : first('expected', 'optional'))
  if (error) return { severity: 'error', miss: error }
  const warning = first('expected', 'advised')
  return warning && { severity: 'warning', miss: warning }
}

function fixFor(miss: Miss): Fix | undefined {
  const meant = suggestionFor(miss.name, miss.known())
  return meant ? { written: miss.name, meant } : undefined
}

function describe(miss: Miss, fix: Fix | undefined): string {
  return [miss.problem(), fix && `Did you mean "${fix.meant}"?`, miss.caller && `(${miss.caller})`]
    .filter(Boolean)
    .join(' ')
}
