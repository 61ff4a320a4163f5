import { defineConfig } from 'front-command'
import { Catalogue } from './src/catalogue.js'

export default defineConfig({
  commands: process.env.COMMANDS ?? 'src/commands',
  services: () => ({ catalogue: new Catalogue() }),
  auth: {
    login: 'Login',
    rules: { Note: 'user' },
    bearer: (token) => (token === 'bench' ? { id: 'bench' } : undefined),
    loadUser: (id) => ({ id }),
  },
  interceptors: [{ name: 'count', preHandle: ({ services }) => void services.catalogue.requests++ }],
})
