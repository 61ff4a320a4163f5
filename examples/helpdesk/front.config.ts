import { defineConfig } from 'front-command'
import { createServices } from './src/services.js'
import { settings } from './src/settings.js'

export default defineConfig({
  home: 'Tickets',
  services: (tools) => createServices(settings, tools),
  dates: 'instants',
  origin: settings.ORIGIN,
  secret: settings.SECRET,
  auth: {
    default: 'user',
    login: 'Login',
    loadUser: (id, { staff }) => staff.find(Number(id)),
    // A new password ends all of the member's sign-ins.
    stamp: (user) => user.passwordHash,
  },
  interceptors: [
    {
      name: 'transaction',
      include: 'NewTicket',
      around: ({ services }, next) => services.database.transaction(next),
    },
  ],
  assets: {
    '/vendor/bootstrap.css': 'bootstrap/dist/css/bootstrap.min.css',
    '/vendor/htmx.js': 'htmx.org/dist/htmx.min.js',
  },
  // Bootstrap draws the icons of its controls with data: URLs.
  securityHeaders: { 'Content-Security-Policy': { 'img-src': "'self' data:" } },
})
