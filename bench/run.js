import { readdirSync } from 'node:fs'
import { cpus } from 'node:os'

const known = readdirSync(new URL('measures', import.meta.url)).map((file) => file.replace('.js', ''))
const asked = process.argv.length > 2 ? process.argv.slice(2) : ['throughput']
const names = asked.includes('all') ? known : asked
if (names.some((name) => !known.includes(name))) {
  console.error(`Usage: npm run bench -- [all | ${known.join(' | ')}]…`)
  process.exit(2)
}

console.log(`Node.js ${process.versions.node}, ${cpus().length} cores, ${cpus()[0].model}`)
for (const name of names) {
  const startedAt = performance.now()
  await (await import(`./measures/${name}.js`)).default()
  console.log(`\n${name} took ${Math.round((performance.now() - startedAt) / 1000)} s.`)
}
