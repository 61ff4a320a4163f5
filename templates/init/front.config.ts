import { defineConfig } from 'front-command'
import { settings } from './src/settings.js'
import { Shelf } from './src/shelf.js'

declare module 'front-command' {
  interface Services {
    shelf: Shelf
  }
}

export default defineConfig({
  home: 'Search',
  dates: 'instants',
  secret: settings.SECRET,
  services: () => ({ shelf: new Shelf() }),
  helpers: { siteName: () => settings.SITE_NAME },
})
