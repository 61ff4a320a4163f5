import { defineConfig } from 'front-command'
import { Depot, NotInStock } from './app/domain/depot.js'
import { helpers } from './app/web/helpers.js'
import { navigation } from './app/web/navigation.js'

export default defineConfig({
  commands: 'app/pages',
  views: 'app/templates',
  public: 'app/static',
  locales: 'app/words',
  home: 'Dashboard',
  services: () => ({ depot: new Depot() }),
  auth: {
    rules: { 'staff/**': { role: 'staff' } },
    bearer: (token) =>
      token === 'staff' ? { id: '1', roles: ['staff'], profile: { displayName: 'Ines' } } : undefined,
  },
  interceptors: [navigation],
  errors: [{ type: NotInStock, status: 409, view: 'errors/not-in-stock' }],
  theme: ({ request }) => (request.headers['x-kiosk'] ? 'kiosk' : undefined),
  helpers: { ...helpers, upper: (text: string) => text.toUpperCase() },
})
