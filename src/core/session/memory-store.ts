/* eslint-disable @typescript-eslint/require-await -- the interface is asynchronous, memory is not */
import type { Store } from '../api/store.js'

interface Entry {
  fields: Map<string, string>
  expiresAt: number
  bytes: number
}

/** Estimates of what V8 spends beyond the text itself. */
const ENTRY_BYTES = 400
const sizeOf = (key: string, value: string) => 80 + key.length + value.length * 2
const MAX_COUNTERS = 100_000

/**
 * Holds sessions up to a size. Those whose visitor never came back are dropped first, so a crawler
 * that opens forms without keeping cookies cannot sign anybody out.
 */
export class MemoryStore implements Store {
  /** Both in order of last use. */
  readonly #new = new Map<string, Entry>()
  readonly #returning = new Map<string, Entry>()
  readonly #counters = new Map<string, { count: number; resetAt: number }>()
  #bytes = 0

  constructor(private readonly maxBytes: number) {}

  async create(id: string, fields: Record<string, string>, ttl: number): Promise<void> {
    this.#remove(id)
    const entry: Entry = { fields: new Map(), expiresAt: Date.now() + ttl, bytes: ENTRY_BYTES }
    this.#bytes += entry.bytes
    // A fresh sign-in has not come back yet either, but it is no crawler's.
    ;('user' in fields ? this.#returning : this.#new).set(id, entry)
    for (const [key, value] of Object.entries(fields)) this.#write(entry, key, value)
    this.#makeRoom()
  }

  async read(id: string, ttl: number): Promise<Record<string, string> | undefined> {
    const entry = this.#find(id)
    if (!entry) return undefined
    entry.expiresAt = Date.now() + ttl
    if (!this.#returning.delete(id)) this.#new.delete(id)
    this.#returning.set(id, entry)
    // Several times faster than Object.fromEntries.
    const fields: Record<string, string> = {}
    for (const [key, value] of entry.fields) fields[key] = value
    return fields
  }

  async set(id: string, key: string, value: string): Promise<boolean> {
    const entry = this.#find(id)
    if (entry) this.#write(entry, key, value)
    this.#makeRoom()
    return entry !== undefined
  }

  async add(id: string, key: string, value: string): Promise<boolean> {
    return !this.#find(id)?.fields.has(key) && this.set(id, key, value)
  }

  async take(id: string, key: string): Promise<string | undefined> {
    const entry = this.#find(id)
    const value = entry?.fields.get(key)
    if (entry) this.#write(entry, key, undefined)
    return value
  }

  async destroy(id: string): Promise<void> {
    this.#remove(id)
  }

  async increment(key: string, window: number): Promise<{ count: number; resetIn: number }> {
    const now = Date.now()
    let counter = this.#counters.get(key)
    if (!counter || counter.resetAt <= now) {
      this.#counters.delete(key)
      this.#counters.set(key, (counter = { count: 0, resetAt: now + window }))
      if (this.#counters.size > MAX_COUNTERS) {
        for (const old of [...this.#counters.keys()].slice(0, MAX_COUNTERS / 10)) this.#counters.delete(old)
      }
    }
    return { count: ++counter.count, resetIn: counter.resetAt - now }
  }

  #find(id: string): Entry | undefined {
    const entry = this.#returning.get(id) ?? this.#new.get(id)
    if (!entry || entry.expiresAt > Date.now()) return entry
    this.#remove(id)
    return undefined
  }

  #write(entry: Entry, key: string, value: string | undefined): void {
    const old = entry.fields.get(key)
    const growth = (value === undefined ? 0 : sizeOf(key, value)) - (old === undefined ? 0 : sizeOf(key, old))
    entry.bytes += growth
    this.#bytes += growth
    if (value === undefined) entry.fields.delete(key)
    else entry.fields.set(key, value)
  }

  #remove(id: string): void {
    this.#bytes -= (this.#returning.get(id) ?? this.#new.get(id))?.bytes ?? 0
    this.#returning.delete(id)
    this.#new.delete(id)
  }

  /** Frees a tenth at a time, since finding the oldest entry of a Map that churns is slow. */
  #makeRoom(): void {
    if (this.#bytes <= this.maxBytes) return
    const now = Date.now()
    for (const sessions of [this.#new, this.#returning]) {
      for (const [id, entry] of sessions) if (entry.expiresAt <= now) this.#remove(id)
    }
    for (const sessions of [this.#new, this.#returning]) {
      // The newest tenth stay, or nobody could start a session once returning visitors fill the store.
      const spared = sessions === this.#new ? Math.ceil(this.#returning.size / 10) : 0
      for (const id of sessions.keys()) {
        if (this.#bytes <= this.maxBytes * 0.9 || sessions.size <= spared) break
        this.#remove(id)
      }
    }
    for (const id of this.#new.keys()) if (this.#bytes > this.maxBytes) this.#remove(id)
  }
}
