import './prepare.js'

// Packages of many small files load much faster before tsx's hooks are in the way.
await Promise.all([import('front-command'), import('kysely')])
;(await import('tsx/esm/api')).register()
await import('../src/bookshelf/cli/main.ts')
