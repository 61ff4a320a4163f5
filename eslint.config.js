import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import typescript from 'typescript-eslint'

const forbid = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] })
const fastify = { regex: '^fastify($|/)', message: 'Only src/fastify imports Fastify.' }
const books = { regex: '/bookshelf/|^(kysely|libsql|pg|pdfkit|csv-)', message: 'The library knows no books.' }
const outerLayers = {
  regex: '^(\\.\\./)+(app|hosting|fastify|cli|testing|redis)/|^front-command',
  message: 'The core depends on no other part.',
}
const internals = {
  regex: '^(\\.\\.?/)+(src/)?((core|app|hosting|fastify|cli|testing|redis|dist)/|index\\.js)',
  message: "Import 'front-command' by name, as a user would.",
}

export default defineConfig(
  { ignores: ['**/dist', '.tap', 'data', 'bench/.work'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['public/**', 'test/**/*.browser.test.js'], languageOptions: { globals: globals.browser } },
  {
    files: ['test/**'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...['same', 'notSame', 'has', 'notHas'].map((property) => ({
          object: 't',
          property,
          message: "It cannot tell 1 from '1'. Use its strict form.",
        })),
      ],
    },
  },
  { files: ['**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: ['src/**/*.ts', 'front.config.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      curly: ['error', 'multi-line'],
      'no-nested-ternary': 'error',
      'no-sequences': ['error', { allowInParentheses: false }],
    },
  },
  { files: ['src/{app,hosting,cli,testing,redis}/**'], rules: forbid(fastify, books) },
  { files: ['src/fastify/**'], rules: forbid(books) },
  { files: ['src/core/**'], rules: forbid(fastify, books, outerLayers) },
  {
    files: ['src/{commands,bookshelf}/**', 'front.config.ts', 'examples/**'],
    rules: forbid(fastify, internals),
  },
  // An interface that only extends another is how declaration merging takes an inferred type.
  {
    files: ['examples/**/*.ts'],
    rules: {
      '@typescript-eslint/no-empty-object-type': ['error', { allowInterfaces: 'with-single-extends' }],
    },
  },
)
