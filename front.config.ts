import { defineConfig } from 'front-command'
import { DatabaseStore } from './src/bookshelf/database-store.js'
import { csvFormat, pdfFormat } from './src/bookshelf/export/formats.js'
import { marked } from './src/bookshelf/search/marks.js'
import { sortOf } from './src/bookshelf/search/terms.js'
import { openServices } from './src/bookshelf/services.js'

const { REDIS_URL } = process.env
const store = REDIS_URL ? (await import('front-command/redis')).redisStore(REDIS_URL) : new DatabaseStore()

export default defineConfig({
  home: 'Home',
  dates: 'instants',
  services: () => openServices(store),
  auth: {
    login: 'Login',
    rules: { 'admin/**': { role: 'admin' } },
    bearer: (token, { users }) => users.byToken(token),
    loadUser: (key, { users }) => users.bySessionKey(key),
    // A new password ends the user's sessions.
    stamp: (user) => user.passwordHash ?? null,
  },
  session: { store },
  formats: { csv: csvFormat, pdf: pdfFormat },
  helpers: {
    marked,
    sortOf,
    /** Which of the placeholder covers' colours a book gets. */
    tint: (id: number) => id % 8,
  },
})
