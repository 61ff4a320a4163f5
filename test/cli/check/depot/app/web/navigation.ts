import type { Interceptor } from 'front-command'

export interface MenuEntry {
  command: string
  caption: string
}

export const navigation: Interceptor = {
  name: 'navigation',
  preHandle({ state }) {
    state.menu = [
      { command: 'Dashboard', caption: 'menu.dashboard' },
      { command: 'tools/Index', caption: 'menu.tools' },
    ]
    state.overdue = 1
  },
  postHandle(context, outcome) {
    if (outcome.kind === 'view') Object.assign(outcome.model, { build: 'b17' })
  },
}
