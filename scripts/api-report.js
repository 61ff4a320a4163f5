// Writes the public types of every entry point to api-report.md, so that a change of them shows in the diff.
// With `--check` it writes nothing, and fails if that file is out of date.
import { spawnSync } from 'node:child_process'
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor'
import { tsc } from './build.js'

const REPORT = 'api-report.md'
const WORK = resolve('.tap/api')
const HEAD = `# Public types

\`npm run api\` writes this file, and CI fails when it is out of date. Each namespace is an entry point. What is not
exported is here because an exported type refers to it. A line that goes or changes may break a released program.
`

// Not those in dist: the order of a union's members depends on whether the compiler has checked the files too.
rmSync(WORK, { recursive: true, force: true })
tsc('--emitDeclarationOnly', '--noCheck', '--outDir', WORK)

const fresh = join(WORK, REPORT)
writeFileSync(fresh, `${HEAD}\n\`\`\`ts\n${[extract(), ...augmentations()].join('\n\n')}\n\`\`\`\n`)

if (!process.argv.includes('--check')) writeFileSync(REPORT, readFileSync(fresh))
else if (spawnSync('diff', ['-u', REPORT, fresh], { stdio: 'inherit' }).status !== 0) {
  console.error(`The public types have changed. If that is meant, run "npm run api" and commit ${REPORT}.`)
  process.exitCode = 1
}

/** One report for all entry points, since they share most of their types. */
function extract() {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'))
  const entries = Object.entries(exports).filter(([, file]) => file.endsWith('.js'))
  const lines = entries.map(([path, file]) => {
    const name = join('front-command', path).replace(/\W/g, '_')
    return `export * as ${name} from '${file.replace('/dist', '')}'\n`
  })
  const entry = join(WORK, 'entry-points.d.ts')
  writeFileSync(entry, lines.join(''))

  const { compilerOptions } = JSON.parse(readFileSync('tsconfig.json', 'utf8'))
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: resolve(),
      mainEntryPointFilePath: entry,
      compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
      newlineKind: 'lf',
      apiReport: {
        enabled: true,
        includeForgottenExports: true,
        reportFileName: 'extracted',
        reportFolder: WORK,
        reportTempFolder: WORK,
      },
      messages: { compilerMessageReporting: { default: { logLevel: 'error' } } },
    },
  })
  const messageCallback = (message) => (message.handled = message.logLevel !== 'error')
  if (!Extractor.invoke(config, { localBuild: true, messageCallback }).succeeded) process.exit(1)

  const code = /```ts\n([^]*)```/.exec(readFileSync(join(WORK, 'extracted.api.md'), 'utf8'))[1]
  // Whether a name has a doc comment is no matter of its type.
  return code.replace(/^ *\/\/ (@public|\(undocumented\)|\(No @package).*\n/gm, '').trim()
}

/** API Extractor leaves out what we add to the types of other packages. */
function augmentations() {
  return readdirSync(WORK, { recursive: true })
    .filter((path) => path.endsWith('.d.ts'))
    .sort()
    .flatMap(
      (path) => readFileSync(join(WORK, path), 'utf8').match(/^declare (module|global) [^]*?^\}/gm) ?? [],
    )
    .map((block) => block.replace(/^ *\/\*\*[^]*?\*\/\n/gm, ''))
}
