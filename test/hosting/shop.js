/** The application that every host must run. Its commands are TypeScript. */
import { commandFile, project } from '../support/folder.js'

export const DIGITS = '0123456789'.repeat(30_000)
/** In milliseconds. */
export const SEND_TIMEOUT = 1500

const CONFIG = `
  import { setTimeout as sleep } from 'node:timers/promises'

  /** Tells the tests what became of each request, by a name that they give it. */
  class Tracker {
    states = {}
    async *chunks(name, size, pause) {
      const state = (this.states[name] = { bytes: 0, isOpen: true })
      try {
        for (; ; state.bytes += size) yield pause ? await sleep(pause, new Uint8Array(size)) : new Uint8Array(size)
      } finally {
        state.isOpen = false
      }
    }
    async *oneEvent(name, signal) {
      const state = (this.states[name] = { isOpen: true })
      signal.addEventListener('abort', () => (state.isOpen = false))
      yield 'first'
      while (state.isOpen && !state.isReleased) await sleep(20)
      yield 'second'
    }
    async wait(name, signal) {
      const state = (this.states[name] = { isOpen: true })
      while (!signal.aborted && !state.isReleased && !this.isStopping) await sleep(20)
      state.isOpen = false
    }
    close() {
      console.log('closed with ' + Object.values(this.states).filter((state) => state.isOpen).length + ' open')
    }
  }

  export default {
    services() {
      const tracker = new Tracker()
      process.once('SIGTERM', () => setTimeout(() => (tracker.isStopping = true), 300))
      return { tracker }
    },
    auth: { loadUser: (id) => ({ id }) },
  }`

const NAMED = 'input: z.object({ name: z.string() })'
const IMPATIENT = `${NAMED}, limits: { sendTimeout: ${SEND_TIMEOUT} }`
const tracker = 'this.services.tracker'

const COMMANDS = {
  Note: {
    options: `{ form: 'note', input: z.object({ text: z.string().min(2), tags: z.array(z.string()),
      rows: z.array(z.object({ n: z.int() })).optional() }) }`,
    process: `const sent: string = JSON.stringify(this.input); this.flash('notice', sent)
      return this.redirect('Note')`,
  },
  Echo: {
    options: `{ methods: ['POST', 'PUT'], input: z.object({ text: z.string() }),
      limits: { body: 2000, bodyTimeout: 1500 } }`,
    process: 'return this.json(this.input)',
  },
  Upload: {
    options: "{ methods: ['POST'], input: z.object({ file: z.file() }), limits: { fileSize: 400_000 } }",
    process: 'return this.file(this.input.file)',
  },
  Login: { options: "{ methods: ['POST'] }", process: "return this.signIn('ann')" },
  Private: {
    options: "{ access: 'user', methods: ['GET', 'POST'] }",
    process: 'return this.json(this.user)',
  },
  Cookies: {
    process: `const expires = new Date('2099-01-01')
      return this.json(this.request.cookies, { cookies: { a: { value: '1', expires }, b: '2' } })`,
  },
  Who: {
    process: `const { ip, secure, host, path, basePath } = this.request
      return this.json({ ip, secure, host, path, basePath })`,
  },
  Limited: { options: '{ rateLimit: { max: 1, window: 600_000 } }', process: "return this.text('ok')" },
  Empty: { process: "return this.text('', { status: 204, headers: { 'x-name': 'Zoë' } })" },
  Fail: { process: "throw new Error('The secret cause')" },
  Digits: { process: "return this.file('digits.txt')" },
  Large: {
    options: `{ ${IMPATIENT} }`,
    process: `const state = (${tracker}.states[this.input.name] = { isAborted: false })
      this.signal.addEventListener('abort', () => (state.isAborted = true))
      return this.file(new Uint8Array(48 * 2 ** 20))`,
  },
  Broken: {
    members: `async *parts() { yield 'begun'; await new Promise((resolve) => setTimeout(resolve, 100))
      throw new Error('The source broke') }`,
    process: 'return this.file(this.parts())',
  },
  Flood: {
    options: `{ ${IMPATIENT} }`,
    process: `return this.file(${tracker}.chunks(this.input.name, 2 ** 18))`,
  },
  Drip: { options: `{ ${NAMED} }`, process: `return this.file(${tracker}.chunks(this.input.name, 10, 20))` },
  Events: {
    options: `{ ${IMPATIENT} }`,
    process: `return this.events(${tracker}.oneEvent(this.input.name, this.signal))`,
  },
  Wait: {
    options: `{ ${NAMED}, timeout: 600_000 }`,
    process: `await ${tracker}.wait(this.input.name, this.signal); return this.text('done')`,
  },
  State: {
    options: `{ ${NAMED}, methods: ['GET', 'POST'] }`,
    process: `const state = ${tracker}.states[this.input.name]
      if (this.request.method === 'POST') state.isReleased = true
      return this.json(state ?? {})`,
  },
}

export const shop = () =>
  project({
    'front.config.js': CONFIG,
    'digits.txt': DIGITS,
    'public/app.css': 'p { margin: 0 }',
    'views/note.hbs': '<p>{{{@flash.notice}}}</p>{{#formFor}}{{inputFor "text"}}{{/formFor}}',
    ...Object.fromEntries(
      Object.entries(COMMANDS).map(([name, parts]) => [`src/commands/${name}Command.ts`, commandFile(parts)]),
    ),
  })
