import { dirname } from 'node:path'
import { emptyFolder, REPO } from '../support/folder.js'
import { run, startProgram } from '../support/programs.js'
import { samplesIn } from '../support/recipes.js'
import { HTML, JSON_ONLY } from '../support/visitor.js'

/** What the first release's JSON says of a book. A later one may say more. */
const FIELDS = ['id', 'title', 'author', 'price', 'year', 'isbn', 'version', 'coverTag']
const asBook = (json) => Object.fromEntries(FIELDS.map((name) => [name, json[name]]))

/** One installation of the bookshelf: its database, its backup, and the servers of a release and of today. */
export class Site {
  /** A member's API token, and her browser's cookies. */
  token
  cookies
  adminToken
  #backups = emptyFolder()

  constructor(t, engine, env, released) {
    Object.assign(this, { t, engine, env, released })
  }

  async startOld(port) {
    return (this.old = await this.start(this.released, port))
  }

  async startNew(port) {
    return (this.new = await this.start(REPO, port))
  }

  /** Resolves to what the release's `npm run shelf` prints. */
  oldShelf(args, input) {
    return this.#must(process.execPath, ['scripts/shelf.js', ...args], { cwd: this.released, input })
  }

  async backUp() {
    this.booksInBackup = await this.old.books()
    await this.#follow('back up')
  }

  restore() {
    return this.#follow('restore')
  }

  /** Runs the lines of docs/start/bookshelf-deployment.md that stand under this comment. */
  #follow(step) {
    const recipes = samplesIn('bookshelf-deployment.md', 'sh').flatMap((sample) => sample.split('\n\n'))
    const recipe = recipes.find((text) => text.startsWith(`# ${this.engine}: ${step}`))
    const script = recipe.replaceAll(
      '/var/lib/bookshelf',
      dirname(this.env.DATABASE_URL.replace('sqlite:', '')),
    )
    return this.#must('sh', ['-ec', script], { cwd: this.#backups })
  }

  async #must(file, args, options) {
    const { code, output, stdout } = await run(file, args, { env: this.env, ...options })
    if (code !== 0) throw new Error(`${args.join(' ')}: ${output}`)
    return stdout
  }

  async start(cwd, port = 0) {
    const args = ['--import=kysely', 'dist/cli/main.js', 'serve', '--port', port]
    const server = await startProgram(this.t, process.execPath, args, { cwd, env: this.env })
    const api = () => server.newVisitor({ ...JSON_ONLY, authorization: `Bearer ${this.token}` })
    const get = async (path) => (await server.visitor.get(path, JSON_ONLY)).json()
    const search = async (query) => (await get(`/search?${new URLSearchParams(query)}`)).books
    const author = 'Zora Zoologist'
    return Object.assign(server, {
      api,
      browser: () => Object.assign(server.newVisitor(HTML), { cookies: this.cookies }),
      add: (title) => api().send('POST', '/books', { json: { title, author } }),
      rename: (id, title) => api().send('PUT', `/books/${id}`, { json: { title, author } }),
      book: async (id) => asBook(await get(`/books/${id}`)),
      titles: async (query) => (await search(query)).map(({ title }) => title),
      async books() {
        const books = []
        for (let page = 1; books.length === (page - 1) * 100; page++) {
          books.push(...(await search({ size: 100, sort: 'newest', page })))
        }
        return books.map(asBook)
      },
    })
  }
}
