/** Under `dev`, sessions live in the supervisor, so that neither a restart nor a crash signs the developer out. */
import type { ChildProcess } from 'node:child_process'
import type { Store } from '../../core/api/store.js'
import { MemoryStore } from '../../core/session/memory-store.js'

type Method = Exclude<keyof Store, 'increment' | 'close'>

interface Call {
  call: number
  method: Method
  args: unknown[]
  maxMemory: number
}

interface Answer {
  answer: number
  result: unknown
}

/** The supervisor's half. */
export class SessionKeeper {
  #store: Store | undefined

  serve(child: ChildProcess): void {
    child.on('message', (message: object) => {
      if ('call' in message) void this.#answer(child, message as Call)
    })
  }

  async #answer(child: ChildProcess, { call, method, args, maxMemory }: Call): Promise<void> {
    const store = (this.#store ??= new MemoryStore(maxMemory))
    const result: unknown = await (store as Record<Method, (...args: never[]) => unknown>)[method](
      ...(args as never[]),
    )
    // The child may have ended meanwhile, and then nobody waits.
    child.send({ answer: call, result } satisfies Answer, () => {})
  }
}

/** The server's half. Rate counts stay here, so a restart lifts a limit that the developer has run into. */
export function supervisorsStore(maxMemory: number): Store {
  const counts = new MemoryStore(maxMemory)
  const waiting = new Map<number, (result: never) => void>()
  let calls = 0

  process.on('message', ({ answer, result }: Answer) => {
    waiting.get(answer)?.(result as never)
    waiting.delete(answer)
  })
  function remote(method: Method) {
    return (...args: unknown[]) =>
      new Promise<never>((resolve) => {
        waiting.set(++calls, resolve)
        process.send?.({ call: calls, method, args, maxMemory } satisfies Call)
      })
  }

  return {
    create: remote('create'),
    read: remote('read'),
    set: remote('set'),
    add: remote('add'),
    take: remote('take'),
    destroy: remote('destroy'),
    increment: (key, window) => counts.increment(key, window),
  }
}
