import { defineConfig } from 'front-command'
import { Shelf } from './src/shelf.js'

declare module 'front-command' {
  interface Services {
    shelf: Shelf
  }
}

export default defineConfig({
  home: 'Search',
  services: () => ({ shelf: new Shelf() }),
})
