// Compiled, never run: each `@ts-expect-error` marks what the compiler must refuse.
import {
  type Config,
  type Context,
  defineConfig,
  FrontCommand,
  type CommandOptions,
  type ServiceTools,
  HttpError,
} from 'front-command'
import { z } from 'zod'

interface Ticket {
  id: number
  subject: string
}
declare const find: (id: number) => Promise<Ticket | undefined>

export class Edit extends FrontCommand.with({
  path: ['/tickets/:id/edit', 'PUT /t/:id'],
  form: { view: 'form', layout: false },
  access: 'user',
  input: z.object({ id: z.int(), subject: z.string() }),
  load: ({ input, user }) => {
    // @ts-expect-error The body has not been read.
    void input.subject.length
    if (user.id === 3) throw new HttpError(403)
    return find(input.id)
  },
  validate: async ({ input, record }) => {
    // @ts-expect-error It may have failed.
    void input.subject.length
    // @ts-expect-error A ticket has no such field.
    void record.title
    return input.subject === record.subject ? { subject: 'The same.' } : undefined
  },
}) {
  process() {
    // @ts-expect-error A ticket has no such field.
    void this.record.title
    return this.text(this.record.subject + this.input.subject.length + String(this.user.id))
  }
}

const OfTicket = FrontCommand.with({ input: z.object({ id: z.int() }), load: ({ input }) => find(input.id) })

export class Comment extends OfTicket.with({
  form: 'comment',
  access: ({ user }) => user?.id === 1,
  input: z.object({ text: z.string() }),
  validate: ({ input, record, user }) => {
    // @ts-expect-error A predicate may let a stranger in.
    void user.id
    if (input.text === record.subject && input.id === 1) return { text: 'Say more.' }
  },
}) {
  process() {
    return this.text(this.record.subject + this.input.text + this.input.id.toFixed())
  }
}

export class NoPath extends FrontCommand.with({
  form: 'form',
  input: z.object({ id: z.int() }),
  // @ts-expect-error Nothing says that the address has it.
  load: ({ input }) => find(input.id),
}) {
  process() {
    return this.text('')
  }
}

const shared: CommandOptions = { timeout: 5 }

export class Released extends FrontCommand.with(shared).with({ access: { role: ['a'] } }) {
  static load() {}
  record() {}
  validate = 1
  process() {
    return this.text(String(this.user.id))
  }
}

// @ts-expect-error There is no such option.
FrontCommand.with({ lode: () => 1 })
// @ts-expect-error Nor such an access.
FrontCommand.with({ access: 'admin' })
// @ts-expect-error A message is a text.
FrontCommand.with({ validate: () => ({ name: 1 }) })
FrontCommand.with<typeof FrontCommand, { methods: ['POST'] }>({ methods: ['POST'] })
FrontCommand.with({ validate: ({ locale }) => ({ name: locale === 'es' && 'Not in Spanish.' }) })
FrontCommand.with({ validate: ({ locale }) => (locale === 'es' ? { name: 'Not in Spanish.' } : null) })

export class AnyOrder extends FrontCommand.with({
  validate: ({ input, record }) => {
    // @ts-expect-error The compiler has not read `load` yet, and its message says so.
    void record.subject
    return { id: input.id === 1 && 'Not the first.' }
  },
  load: ({ input }) => find(input.id),
  input: z.object({ id: z.int() }),
}) {
  process() {
    return this.text(this.record.subject)
  }
}

export class Close extends FrontCommand.with({
  access: 'user',
  input: z.object({ id: z.int() }),
  load: ({ input }) => find(input.id),
  allow: ({ user, record }) => record.id === user.id,
}).with({
  // @ts-expect-error `can` could not wait for it.
  allow: ({ record }) => Promise.resolve(record.subject === ''),
}) {
  process() {
    return this.text(this.record.subject)
  }
}

export class Cleared extends OfTicket.with({ form: 'form', cache: 'no-cache', fragment: 'row' }).with({
  form: false,
  load: false,
  when: false,
  cache: false,
  signed: false,
  fragment: false,
}) {
  process() {
    // @ts-expect-error Nothing loads it.
    void this.record.subject
    return this.text(this.input.id.toFixed())
  }
}
// @ts-expect-error A guard is not cleared in passing.
OfTicket.with({ access: false })

declare const findOrg: (
  user: string | number,
  slug?: string,
) => Promise<{ plan: string; role: string } | null>

const OrgPage = FrontCommand.with({
  access: 'user',
  scope: {
    org: {
      path: '/o/:org',
      load: ({ request, user }) => findOrg(user.id, request.params.org),
      roles: (org, { user }) => [org.role, String(user.id)],
    },
  },
  allow: ({ scope }) => scope.org.plan !== 'closed',
})

export class Nested extends OrgPage.with({
  scope: { ticket: { path: '/t/:ticket', load: ({ scope }) => find(scope.org.plan.length) } },
  access: ({ scope }) => scope.org.plan === scope.ticket.subject,
  load: ({ scope }) => find(scope.ticket.id + scope.org.plan.length),
  validate: ({ scope, record }) => {
    // @ts-expect-error An organisation has no such field.
    void scope.org.subject
    return { subject: record.subject === scope.ticket.subject && 'The same.' }
  },
}) {
  process() {
    // @ts-expect-error There is no such scope.
    void this.scope.team
    return this.text(this.scope.org.plan + this.scope.ticket.subject + this.record.subject)
  }
}

const OwnerPage = FrontCommand.with({
  scope: { owner: { path: '/owners/:owner', load: ({ request }) => find(Number(request.params.owner)) } },
})

export class OneOptionEach extends OwnerPage.with({ load: ({ scope }) => scope.owner }) {
  process() {
    return this.text(this.record.subject + this.scope.owner.subject)
  }
}

export class OwnScope extends FrontCommand.with({ access: (context: Context) => context.user?.id === 1 }) {
  static scope = 'read'
  scope = 'write'
  process() {
    return this.text(this.scope)
  }
}
// @ts-expect-error A scope needs its `load`.
FrontCommand.with({ scope: { org: { path: '/o/:org' } } })
// @ts-expect-error Only a command with the option has scopes.
FrontCommand.with({ load: ({ scope }) => scope.org as unknown })

// What tests wrote for release 1.1, beside what programs wrote for 1.2.
declare const tools: ServiceTools
const config = defineConfig({ services: ({ render, urlFor }) => ({ mail: () => render(urlFor('Home')) }) })
void config.services?.({ log: tools.log })
void config.services?.(tools)
export const again: Config = { ...config, services: (given: ServiceTools) => ({ render: given.render }) }
export const mock: Pick<Context, 'command'> = { command: { name: 'Home' } }
export const segments = ({ command }: Context) => command && command.path.split('/').map((one) => one.length)
