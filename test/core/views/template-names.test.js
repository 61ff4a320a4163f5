import t from 'tap'
import { command, startApp } from '../../support/app.js'

class Book {
  #title = 'Emma'
  get title() {
    return this.#title
  }
  secret() {
    return 'called'
  }
}

const partials = {
  'views/partials/card.hbs': '{{title}} {{x}}{{secret}}{{constructor.name}}',
  'views/partials/frame.hbs': '{{> card x=y}}',
}

const CASES = [
  ['{{> card item x=1}}', { item: new Book() }, 'Emma 1'],
  ['{{> frame item y=2}}', { item: new Book() }, 'Emma 2'],
  ['{{> card item title="Own"}}', { item: new Book() }, 'Own '],
  ['{{#> card item x=3}}{{/card}}', { item: new Book() }, 'Emma 3'],
  ['{{{currentUrl}}}', {}, '/page?a=1'],
  ['{{currentUrl}}', { currentUrl: 'field' }, 'field'],
  ['{{{currentUrl a=2}}}', { currentUrl: 'field' }, '/page?a=2'],
  ['{{formatDate}}', {}, 'helper'],
  ['{{formatDate}}', { formatDate: 'field' }, 'field'],
  ['{{#formatDate}}{{.}}{{/formatDate}}', { formatDate: [1, 2] }, '12'],
  ['{{t}}{{log}}', { t: 'field' }, 'field'],
]

for (const optimizeViews of [true, false]) {
  t.test(
    `getters in partials, and names without arguments, with optimizeViews ${optimizeViews}`,
    async (t) => {
      const views = Object.fromEntries(CASES.map(([source], n) => [`views/v${n}.hbs`, source]))
      const Page = command({}, (self) =>
        self.forward(`v${self.request.headers.n}`, CASES[self.request.headers.n][1]),
      )
      const helpers = { formatDate: () => 'helper' }
      const { visitor } = await startApp(t, {
        files: { ...partials, ...views },
        commands: { Page },
        helpers,
        optimizeViews,
      })
      for (const [n, [source, , expected]] of CASES.entries()) {
        t.equal((await visitor.get('/page?a=1', { n })).text, expected, source)
      }
    },
  )
}
