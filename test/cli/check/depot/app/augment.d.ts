import type { Depot } from './domain/depot.js'
import type { MenuEntry } from './web/navigation.js'

declare module 'front-command' {
  interface Services {
    depot: Depot
  }
  interface State {
    menu: MenuEntry[]
    overdue?: number
  }
  interface User {
    profile?: { displayName: string }
  }
}
