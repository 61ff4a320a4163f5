import { randomBytes } from 'node:crypto'
import { existsSync } from 'node:fs'
import { appendFile, readFile, writeFile } from 'node:fs/promises'
import { basename, join, resolve } from 'node:path'
import { listFiles } from '../core/base/files.js'
import type { Flags } from './flags.js'
import { packageInfo, type PackageInfo, readPackageInfo } from './package-info.js'
import { createFile, readTemplate, TEMPLATES } from './scaffold.js'

/** The files that a template becomes. npm leaves hidden files out of a package, so theirs have other names. */
const HIDDEN: Record<string, string[]> = { gitignore: ['.gitignore'], env: ['.env', '.env.example'] }

const BUILD = 'front-command build'

export async function run(_flags: Flags, [folder = '.']: string[]): Promise<void> {
  for (const template of await listFiles(join(TEMPLATES, 'init'))) {
    for (const name of HIDDEN[template] ?? [template]) {
      const path = join(folder, name)
      const text = await readTemplate(`init/${template}`)
      const isNew = await createFile(path, name === '.env' ? withSecret(text) : text)
      console.log(isNew ? `wrote ${path}` : `kept  ${path}, which exists`)
    }
  }
  await ignoreEnvFile(join(folder, '.gitignore'))
  await completePackage(folder)
  console.log(`\nNext:\n${folder === '.' ? '' : `  cd ${folder}\n`}  npm install\n  npm run dev`)
}

const withSecret = (env: string) =>
  env.replace(/^SECRET=$/m, `SECRET=${randomBytes(32).toString('base64url')}`)

/** Secrets go into `.env`, so a .gitignore that was there before must name it too. */
async function ignoreEnvFile(path: string): Promise<void> {
  const text = await readFile(path, 'utf8')
  if (/^(\/|\*|\*\*\/)?\.env\*?\s*$/m.test(text)) return
  await appendFile(path, `${/(^|\n)$/.test(text) ? '' : '\n'}.env\n`)
  console.log(`added .env to ${path}`)
}

/** Adds what package.json lacks, and keeps what it says. */
async function completePackage(folder: string): Promise<void> {
  const path = join(folder, 'package.json')
  const own =
    readPackageInfo(path) ??
    ({
      name: basename(resolve(folder))
        .toLowerCase()
        .replace(/[^\w.-]+/g, '-'),
      private: true,
    } as PackageInfo)
  const { dependencies: ours = {}, devDependencies: ourTools = {}, version } = packageInfo
  const lacking = (wanted: Record<string, string | undefined>) =>
    Object.fromEntries(
      Object.entries(wanted).filter(([name]) => !own.dependencies?.[name] && !own.devDependencies?.[name]),
    )

  // These two are the placeholders of `npm init`, and nobody's choice.
  const scripts = Object.entries(own.scripts ?? {}).filter(
    ([, script]) => !script.includes('no test specified'),
  )
  const isUntouched = own.main === 'index.js' && scripts.length === 0 && !existsSync(join(folder, own.main))
  // A `build` of the project's own writes no server.
  const isBuiltByUs = own.scripts?.build?.includes(BUILD) ?? true
  const completed = {
    ...own,
    type: isUntouched || (!own.type && !own.main && scripts.length === 0) ? 'module' : own.type,
    scripts: {
      build: BUILD,
      start: isBuiltByUs ? 'node dist/server.js' : 'front-command serve',
      dev: 'front-command dev',
      check: 'tsc && front-command check',
      test: 'node --import tsx --test test/*.test.ts',
      ...Object.fromEntries(scripts),
    },
    dependencies: {
      ...own.dependencies,
      ...lacking({ 'front-command': `^${version}`, fastify: ourTools.fastify, zod: ourTools.zod }),
    },
    devDependencies: {
      ...own.devDependencies,
      ...lacking({ '@types/node': ourTools['@types/node'], tsx: ours.tsx, typescript: ourTools.typescript }),
    },
  }
  const text = JSON.stringify(completed, null, 2)
  if (text === JSON.stringify(own, null, 2)) return
  console.log(existsSync(path) ? `added to ${path} what it lacked` : `wrote ${path}`)
  await writeFile(path, `${text}\n`)
}
