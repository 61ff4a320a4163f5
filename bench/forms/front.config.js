import { defineConfig } from 'front-command'
import { tables } from './records.js'

export default defineConfig({
  services: () => tables,
  auth: { login: 'Login', loadUser: (id) => ({ id }) },
})
