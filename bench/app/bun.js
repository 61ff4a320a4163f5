// The same application, straight behind Bun's own server.
/* global Bun */
import { createApp } from 'front-command/app'
import config from './front.config.js'

const app = await createApp(config)
console.log(`serving at ${Bun.serve({ port: 0, hostname: '127.0.0.1', fetch: app.fetch }).url}`)
