import { HttpError } from 'front-command'
import { z } from 'zod'
import { command, startApp } from '../../support/app.js'
import { commandFile } from '../../support/folder.js'

const form = (...fields) =>
  `{{#formFor}}${fields.map((name) => `{{inputFor "${name}"}}`).join('')}<button>Send</button>{{/formFor}}`

/** A site with each kind of form that uses up what its repeat would need. `site.pause` holds a command up. */
export async function startSite(t, { loginOnce = false, signOutAccess = 'user', ...config } = {}) {
  const site = { notes: new Set([1, 2, 3]), version: 1, signUps: 0, pause: () => {} }
  const used = () => new HttpError(410, 'This link has been used.')
  const done = async (self, notice) => {
    self.flash('notice', notice)
    await site.pause('after')
    return self.redirect('Home')
  }
  const link = (options, then) =>
    command(
      {
        signed: { expiresIn: 600_000 },
        form: 'reset',
        input: z.object({ version: z.int(), password: z.string() }),
        load: ({ input }) => {
          if (input.version !== site.version) throw used()
          return {}
        },
        ...options,
      },
      async (self) => {
        await site.pause('before')
        if (self.input.version !== site.version) throw used()
        site.version++
        await then?.(self)
        return done(self, 'Changed.')
      },
    )
  const commands = {
    Home: command({ path: '/' }, async (self) =>
      self.forward('home', { cart: await self.session.get('cart') }),
    ),
    Cart: command(
      {},
      async (self) => (await self.session.set('cart', self.request.query.item), self.text('')),
    ),
    Logout: command({ methods: ['POST'], access: signOutAccess }, async (self) => {
      await self.signOut()
      return done(self, 'Signed out.')
    }),
    Write: command({ access: 'user', form: 'write', input: z.object({ text: z.string() }) }, (self) =>
      self.redirect('Home'),
    ),
    Private: command({ access: 'user' }, (self) => self.forward('private', { note: { id: 1 } })),
    Delete: command(
      {
        path: 'DELETE /notes/:id',
        access: 'user',
        input: z.object({ id: z.int() }),
        load: ({ input }) => site.notes.has(input.id) && { id: input.id },
      },
      (self) => (site.notes.delete(self.record.id), done(self, 'Deleted.')),
    ),
    Link: command({}, (self) => self.text(self.urlFor(self.request.query.to, { version: site.version }))),
    Reset: link({ path: '/reset/:version' }),
    Enter: link({ path: '/enter/:version' }, (self) => self.signIn('ann')),
    Join: link({ path: '/join/:version', once: true }, (self) => (site.signUps++, self.signIn('ann'))),
  }
  const files = {
    'src/commands/LoginCommand.js': commandFile({
      options: `{ form: 'login', once: ${loginOnce}, input: z.object({ name: z.string() }) }`,
      process: 'return this.signIn(this.input.name)',
    }),
    'views/layouts/main.hbs': `<!doctype html><title>Notes</title>
      <p id="user">{{@user.id}}</p><p id="notice">{{@flash.notice}}</p>{{{body}}}`,
    'views/home.hbs': '<h1>Home</h1><p id="cart">{{cart}}</p>',
    'views/login.hbs': `<h1>Sign in</h1>${form('name')}`,
    'views/write.hbs': `<h1>Write</h1>${form('text')}`,
    'views/reset.hbs': `<h1>Reset</h1>${form('password')}`,
    'views/private.hbs': `<h1>Private</h1>{{#formFor "Delete" note}}<button>Delete</button>{{/formFor}}
      {{#formFor "Logout"}}<button>Leave</button>{{/formFor}}`,
  }
  const settings = { auth: { login: 'Login' }, secret: 's'.repeat(32), ...config }
  return Object.assign(site, await startApp(t, { ...settings, files, commands }))
}
