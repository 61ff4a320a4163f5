import { FrontError } from '../base/front-error.js'
import { hearErrors } from '../base/streams.js'

export type ResponseHeaders = Record<string, string | string[] | undefined>

export interface Cookie {
  value: string
  /** In seconds. */
  maxAge?: number
  expires?: Date
  path?: string
  domain?: string
  httpOnly?: boolean
  secure?: boolean
  sameSite?: 'lax' | 'strict' | 'none'
}

interface Common {
  /**
   * The HTTP status.
   * @default 200, but 303 for a redirect and 422 for `reject()`
   */
  status?: number
  /** Further headers of the response. */
  headers: ResponseHeaders
  /** `null` removes a cookie. */
  cookies: Record<string, string | Cookie | null>
}

interface ViewOptions {
  /**
   * A name in `views/layouts`, or `false` for none.
   * @default `main`, if there is one
   */
  layout?: string | false
  /** Sends only this `{{#fragment}}` block or partial, whoever asks. */
  fragment?: string
}

interface FileOptions {
  /** The name under which a browser saves it. */
  name?: string
  /**
   * Its media type.
   * @default That of its name's ending
   */
  type?: string
  /** Show the file in the browser instead of downloading it. */
  inline?: boolean
}

interface RejectOptions {
  /** Added to the form's model. */
  model?: object
  /** Shown in place of what was typed. */
  values?: object
}

export type FileSource = Uint8Array | Blob | AsyncIterable<Uint8Array | string>

export type ViewOutcome = Common &
  ViewOptions & { kind: 'view'; view: string; model: Record<string, unknown> }
export type RedirectOutcome = Common & {
  kind: 'redirect'
  target: string
  input?: object
  external?: boolean
}
export type CommandOutcome = Common & { kind: 'command'; name: string; input?: object }
export type FileOutcome = Common & FileOptions & { kind: 'file'; source: FileSource | string }
export type EventsOutcome = Common & { kind: 'events'; source: AsyncIterable<unknown> }
/** The command's form: untouched where `errors` is undefined, else refused. */
export type FormOutcome = Common & RejectOptions & { kind: 'form'; errors?: Record<string, string> }

/** What a command answers with: a plain value, which the controller turns into the response. */
export type Outcome =
  | ViewOutcome
  | RedirectOutcome
  | CommandOutcome
  | FileOutcome
  | EventsOutcome
  | FormOutcome
  | (Common & { kind: 'json'; data: unknown })
  | (Common & { kind: 'text'; text: string })
  | (Common & { kind: 'response'; response: Response })

const KINDS = new Set<unknown>([
  'view',
  'redirect',
  'command',
  'file',
  'events',
  'form',
  'json',
  'text',
  'response',
])

export function isOutcome(value: unknown): value is Outcome {
  const outcome = value as Partial<Outcome> | undefined
  return KINDS.has(outcome?.kind) && outcome?.headers !== undefined && outcome.cookies !== undefined
}

/** Headers and cookies are copied: an interceptor may add to them, and the options may be a shared constant. */
export function outcome<Fields extends object>(fields: Fields, options?: Partial<Common>): Fields & Common {
  const made = (options ? Object.assign(fields, options) : fields) as Fields & Common
  made.headers = { ...options?.headers }
  made.cookies = { ...options?.cookies }
  return made
}

/** The ways to answer, shared by commands and by the context that interceptors and filters get. */
export class OutcomeFactory {
  /**
   * Renders `views/<view>.hbs`, or the model in another format that the command declares.
   * @example return this.forward('book', { title: 'Emma' }, { layout: false })
   */
  forward(view: string, model: object = {}, options?: Partial<Common> & ViewOptions): ViewOutcome {
    return outcome({ kind: 'view' as const, view, model: model as ViewOutcome['model'] }, options)
  }

  /**
   * Answers 303 to a command's name or a `/path`. Another site needs `{ external: true }`.
   * @example return this.redirect('ShowBook', { id: 7 })
   */
  redirect(
    target: string,
    input?: object,
    options?: Partial<Common> & { external?: boolean },
  ): RedirectOutcome {
    return outcome({ kind: 'redirect' as const, target, input }, options)
  }

  /**
   * Runs another command in this request, under that command's guards.
   * @example return this.forwardTo('Search', { title: 'Emma' })
   */
  forwardTo(name: string, input?: object): CommandOutcome {
    return outcome({ kind: 'command' as const, name, input })
  }

  /**
   * Answers with JSON. A bigint becomes text, a Set an array, and a Map an object.
   * @example return this.json({ id: 7 }, { status: 201 })
   */
  json(data: unknown, options?: Partial<Common>): Outcome {
    return outcome({ kind: 'json' as const, data }, options)
  }

  /**
   * Answers with plain text.
   * @example return this.text('ok')
   */
  text(text: string, options?: Partial<Common>): Outcome {
    return outcome({ kind: 'text' as const, text }, options)
  }

  /**
   * Sends a download. A string is the path of a file, so never build it from request text.
   * @example return this.file(Buffer.from('title\nEmma'), { name: 'books.csv' })
   */
  file(source: FileSource | string, options?: Partial<Common> & FileOptions): FileOutcome {
    return outcome({ kind: 'file' as const, source: hearErrors(source) }, options)
  }

  /**
   * Streams server-sent events: strings, `{ data, event, id, retry }`, or any other value as JSON.
   * @example
   * async function* ticks() {
   *   yield { event: 'tick', data: Date.now() }
   * }
   * return this.events(ticks())
   */
  events(source: AsyncIterable<unknown>, options?: Partial<Common>): EventsOutcome {
    return outcome({ kind: 'events' as const, source: hearErrors(source) }, options)
  }

  /**
   * Shows the form again, with 422 and a message for each named field. The field `''` is the form as a whole.
   * @example return this.reject({ title: 'We have that one.' })
   */
  reject(errors: Record<string, string>, options?: Partial<Common> & RejectOptions): FormOutcome {
    return outcome({ kind: 'form' as const, errors }, options)
  }
}

/** What the application opened for this outcome, and is left open if the outcome is not sent. */
export function sourceOf(outcome: Outcome): unknown {
  if (outcome.kind === 'response') return outcome.response.body
  return outcome.kind === 'file' || outcome.kind === 'events' ? outcome.source : undefined
}

export function expectOutcome(value: unknown, owner: string, method: string): Outcome {
  if (isOutcome(value)) return value
  throw new FrontError(
    'FC_BAD_OUTCOME',
    `${owner}.${method}() returned ${value === undefined ? 'nothing' : 'a value that is not an outcome'}. Return forward(), redirect(), json() or text().`,
  )
}
