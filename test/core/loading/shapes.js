/**
 * Shapes that real command files have. Each is a command that answers with its `value`, which must be `expected`.
 * `only` limits a shape to packages of that type, where tsx refuses it in the other.
 */
const installed = (name, manifest, files) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, ...manifest }),
  ...Object.fromEntries(Object.entries(files).map(([file, text]) => [`node_modules/${name}/${file}`, text])),
})

export const TSCONFIG = JSON.stringify({
  compilerOptions: {
    target: 'es2022',
    experimentalDecorators: true,
    jsx: 'react',
    jsxFactory: 'h',
    paths: { '@/*': ['./src/*'] },
  },
})

/** The config imports files that commands import too. */
export const CONFIG = `import { Shared } from './src/commands/shared.js'
import data from './src/data.json'
import './src/once.js'
Object.assign(globalThis, { fromConfig: { shared: new Shared(), data } })
export default {}`

export const SHAPES = {
  RealPackage: { imports: "import { Pool } from 'pg'", value: 'typeof Pool', expected: 'function' },
  CommonJsPackage: {
    files: installed('old', {}, { 'index.js': 'exports.name = "old"' }),
    imports: "import old, { name } from 'old'",
    value: '[old.name, name]',
    expected: ['old', 'old'],
  },
  PackageOfMjs: {
    files: installed('new', { exports: './index.mjs' }, { 'index.mjs': 'export const name = "new"' }),
    imports: "import { name } from 'new'",
    value: 'name',
    expected: 'new',
  },
  NearerPackage: {
    files: {
      ...installed('twice', { exports: './index.mjs' }, { 'index.mjs': 'export default "far"' }),
      'src/inner/node_modules/twice/package.json': '{ "name": "twice", "exports": "./index.mjs" }',
      'src/inner/node_modules/twice/index.mjs': 'export default "near"',
      'src/inner/user.ts': "export { default as near } from 'twice'",
    },
    imports: "import far from 'twice'; import { near } from '../inner/user.js'",
    value: '[far, near]',
    expected: ['far', 'near'],
  },
  Conditions: {
    files: installed(
      'builds',
      { exports: { development: './dev.js', default: './prod.js' } },
      { 'dev.js': 'exports.build = "development"', 'prod.js': 'exports.build = "production"' },
    ),
    imports: "import { build } from 'builds'",
    value: 'build',
    expected: 'development',
  },
  EndingsOutside: {
    files: {
      'src/a.mjs': 'export const a = 1',
      'src/b.mts': 'export const b: number = 2',
      'src/c.cjs': 'exports.c = 3',
      'src/d.cts': 'export const d: number = 4',
    },
    imports: `import { a } from '../a.mjs'; import { b } from '../b.mjs'; import { c } from '../c.cjs'; import * as d from '../d.cjs'`,
    value: '[a, b, c, d.d ?? d.default.d]',
    expected: [1, 2, 3, 4],
  },
  Specifiers: {
    files: {
      'src/bare.ts': 'export const bare = 1',
      'src/folder/index.ts': 'export const index = 2',
      'src/commands/ending.ts': 'export const ending = 3',
    },
    imports: `import { bare } from '../bare'; import { index } from '../folder'; import { ending } from './ending.ts'`,
    value: '[bare, index, ending]',
    expected: [1, 2, 3],
  },
  Aliases: {
    files: { 'src/lib.ts': 'export const lib = 1', 'src/hash.ts': 'export const hash = 2' },
    imports: "import { lib } from '@/lib'; import { hash } from '#hash'",
    value: '[lib, hash]',
    expected: [1, 2],
  },
  Order: {
    files: {
      'src/env.ts': "process.env.ORDER = 'env first'",
      'src/db.ts': 'export const url = process.env.ORDER',
    },
    imports: "import '../env.js'; import { url } from '../db.js'",
    value: 'url',
    expected: 'env first',
  },
  OrderOfPackages: {
    files: {
      'src/set.ts': "process.env.FOR_PACKAGES = 'set'",
      ...installed('reads', {}, { 'index.js': 'exports.old = process.env.FOR_PACKAGES' }),
      ...installed(
        'reads-too',
        { exports: './index.mjs' },
        {
          'index.mjs':
            'export default process.env.FOR_PACKAGES; export let n = 0; export const next = () => ++n',
        },
      ),
    },
    imports: "import '../set.js'; import { old } from 'reads'; import modern, { n, next } from 'reads-too'",
    value: '[old, modern, next() === n]',
    expected: ['set', 'set', true],
  },
  LazyCircleWithPackage: {
    files: {
      ...installed('leaf', { exports: './index.mjs' }, { 'index.mjs': 'export const leaf = "leaf"' }),
      'src/hen.ts': "import { leaf } from 'leaf'; import './egg.js'; export const hen = leaf",
      'src/egg.ts': "import 'leaf'; import './hen.js'",
    },
    value: "(await import('../hen.js')).hen",
    expected: 'leaf',
  },
  ClassNames: {
    files: { 'src/one.ts': 'export class Twin {}', 'src/other.ts': 'export class Twin {}' },
    imports: "import { Twin as One } from '../one.js'; import { Twin as Other } from '../other.js'",
    value: '[One.name, Other.name, HttpError.name]',
    expected: ['Twin', 'Twin', 'HttpError'],
  },
  OneJson: {
    files: { 'src/data.json': '{ "n": 1 }' },
    imports: "import data from '../data.json'",
    value: '[data.n, data === globalThis.fromConfig.data]',
    expected: [1, true],
  },
  JsonWithAttribute: {
    files: { 'src/commands/own.json': '{ "n": 2 }' },
    imports: "import own from './own.json' with { type: 'json' }",
    value: 'own',
    expected: { n: 2 },
  },
  OneClass: {
    files: { 'src/commands/shared.ts': 'export class Shared {}' },
    imports: "import { Shared } from './shared.js'",
    value: 'globalThis.fromConfig.shared instanceof Shared',
    expected: true,
  },
  RunsOnce: {
    files: { 'src/once.ts': 'globalThis.runs = (globalThis.runs ?? 0) + 1' },
    imports: "import '../once.js'",
    value: 'globalThis.runs',
    expected: 1,
  },
  Decorators: {
    imports: `let given; const mark = (...args) => void (given = args[1]); class Marked { @mark method() {} }`,
    value: '[given, typeof import.meta.url]',
    expected: ['method', 'string'],
  },
  Jsx: {
    files: { 'src/commands/tag.tsx': 'const h = (tag: string) => tag\nexport const tag = <b />' },
    imports: "import { tag } from './tag.js'",
    value: 'tag',
    expected: 'b',
  },
  Resolve: { only: 'module', value: "import.meta.resolve('zod').includes('/zod/')", expected: true },
  OwnUrl: {
    files: { 'src/commands/query.sql': 'select 1' },
    imports: "import { readFileSync } from 'node:fs'",
    value: "readFileSync(new URL('query.sql', import.meta.url), 'utf8')",
    expected: 'select 1',
  },
  ComputedImport: {
    files: { 'src/reports/sales.ts': 'export const title = "Sales"' },
    imports: "const name = 'sales'",
    value: '(await import(`../reports/${name}.js`)).title',
    expected: 'Sales',
  },
  LazyImport: {
    files: { 'src/heavy.ts': 'globalThis.heavy = true' },
    imports: "export const later = () => [import('../heavy.js'), import('not-installed')]",
    value: "'heavy' in globalThis",
    expected: false,
  },
  CommonJsHelper: {
    files: {
      'src/commands/helper.cjs': `module.exports = [require('node:path').basename(__dirname), typeof require('node:events').once]`,
    },
    imports: "import helper from './helper.cjs'",
    value: 'helper',
    expected: ['commands', 'function'],
  },
  CommonJsNames: {
    only: 'commonjs',
    value: "[require('node:path').basename(__dirname), __filename.endsWith('Command.ts')]",
    expected: ['commands', true],
  },
  RequireOfOwnFile: {
    only: 'commonjs',
    files: { 'src/required.ts': 'export const word: string = "required"' },
    value: "require('../required').word",
    expected: 'required',
  },
  NamedFromUnlexable: {
    only: 'commonjs',
    files: installed('made', {}, { 'index.js': 'Object.assign(module.exports, { made: () => "made" })' }),
    imports: "import whole, { /* a, */ made as renamed } from 'made'; import * as all from 'made/index.js'",
    value: '[renamed(), whole.made(), all.made()]',
    expected: ['made', 'made', 'made'],
  },
  DefaultOfCompiledPackage: {
    only: 'commonjs',
    files: installed('compiled', {}, { 'index.js': 'exports.__esModule = true; exports.default = () => 1' }),
    imports: "import compiled from 'compiled'",
    value: 'typeof compiled',
    expected: 'function',
  },
  LiveBinding: {
    files: { 'src/counter.ts': 'export let count = 0\nexport const next = () => ++count' },
    imports: "import { count, next } from '../counter.js'",
    value: 'next() === count',
    expected: true,
  },
  Circle: {
    files: {
      'src/commands/ping.ts':
        "import { pong } from './pong.js'\nexport const ping = (n) => (n ? pong(n - 1) : 'ping')",
      'src/commands/pong.ts':
        "import { ping } from './ping.js'\nexport const pong = (n) => (n ? ping(n - 1) : 'pong')",
    },
    imports: "import { ping } from './ping.js'",
    value: 'ping(3)',
    expected: 'pong',
  },
  TopLevelAwait: {
    only: 'module',
    imports: 'const late = await Promise.resolve(1)',
    value: 'late',
    expected: 1,
  },
  EnumAndNamespace: {
    imports: 'enum Size { Small = 1 }; namespace Sizes { export const large = 2 }',
    value: '[Size.Small, Sizes.large]',
    expected: [1, 2],
  },
  Stack: { value: '/StackCommand\\.ts[^:]*:(\\d+)/.exec(new Error().stack)[1]', expected: '4' },
}
