import { defineConfig } from 'front-command'
import { createServices } from './src/services.js'
import { settings } from './src/settings.js'

export default defineConfig({
  home: 'Tickets',
  services: () => createServices(settings),
  auth: { default: 'user', login: 'Login', loadUser: (id, { staff }) => staff.find(Number(id)) },
  assets: {
    '/vendor/bootstrap.css': 'bootstrap/dist/css/bootstrap.min.css',
    '/vendor/htmx.js': 'htmx.org/dist/htmx.min.js',
  },
  // Bootstrap draws the icons of its controls with data: URLs.
  securityHeaders: { 'Content-Security-Policy': { 'img-src': "'self' data:" } },
})
