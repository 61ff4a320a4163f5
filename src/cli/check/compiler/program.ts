/** The application's own TypeScript, and the program that it makes of the application. Only its public API is used. */
import { existsSync, statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import type TypeScript from 'typescript'
import { isInside } from '../../../core/base/files.js'
import { ALL_SAVED, CODE_FILE, type Unsaved } from '../unsaved.js'

export type Ts = typeof TypeScript

/** Says why the types cannot be read. */
export class NoTypes extends Error {}

/** TypeScript 7 has no compiler API, and this package has that of version 6 for use beside it. */
const BESIDE_7 = '@typescript/typescript6'
/** Installed under its own name, that package would take over `tsc`. This way `tsc` stays at version 7. */
const INSTALL_BOTH = `npm install --save-dev @typescript/native@npm:typescript@7 typescript@npm:${BESIDE_7}`

export function loadTypeScript(root: string): Ts {
  const own = load('typescript', root)
  const ts = own?.createProgram ? own : load(BESIDE_7, root)
  if (!ts && !own) throw new NoTypes('TypeScript is not installed in this project.')
  if (!ts) {
    throw new NoTypes(`TypeScript ${own?.version} has no compiler API. Run "${INSTALL_BOTH}".`)
  }
  if (parseInt(ts.version ?? '') < 5) throw new NoTypes(`TypeScript ${ts.version} is older than 5.0.`)
  return ts as Ts
}

function load(name: string, root: string): Partial<Ts> | undefined {
  try {
    return createRequire(join(root, 'package.json'))(name) as Partial<Ts>
  } catch {
    return undefined
  }
}

/** Files that no command need import, and that still matter: declarations, and interceptors or plugins. */
const MAY_MATTER = /declare\s+(module|global)|['"]front-command(\/fastify)?['"]/

/** Builds programs, and parses a file again only when it has changed. */
export class Programs {
  readonly #parsed = new Map<string, { stamp: string; source: TypeScript.SourceFile | undefined }>()
  #last: { program: TypeScript.Program; plan: string } | undefined
  #unsaved = ALL_SAVED

  constructor(
    private readonly ts: Ts,
    private readonly root: string,
  ) {}

  /** The same program as before, if nothing that it holds has changed. */
  current(entries: readonly string[], unsaved: Unsaved): TypeScript.Program {
    this.#unsaved = unsaved
    const { options, fileNames } = this.#project()
    const matters = (file: string) => /\.d\.m?ts$/.test(file) || MAY_MATTER.test(this.#textOf(file) ?? '')
    const rootNames = [
      ...new Set([...entries, ...fileNames.filter((file) => !isTest(file) && matters(file))]),
    ]
    // A new file may be what an import has been missing, and an old program would not look for it again.
    const plan = JSON.stringify([rootNames, fileNames, options, this.#newFiles()])
    const oldProgram = this.#last?.plan === plan ? this.#last.program : undefined
    if (oldProgram && this.#isFresh(oldProgram)) return oldProgram
    const program = this.ts.createProgram({ rootNames, options, oldProgram, host: this.#host(options) })
    this.#last = { program, plan }
    return program
  }

  #project(): { options: TypeScript.CompilerOptions; fileNames: string[] } {
    const { ts, root } = this
    const file = ts.findConfigFile(root, existsSync)
    const written: unknown = file
      ? ts.readConfigFile(file, (path) => ts.sys.readFile(path)).config
      : { compilerOptions: { target: 'es2022' } }
    const { options, fileNames } = ts.parseJsonConfigFileContent(written, ts.sys, file ? dirname(file) : root)
    const { Bundler, Node16, NodeNext } = ts.ModuleResolutionKind
    const readsExports =
      [Bundler, Node16, NodeNext].some((kind) => kind === options.moduleResolution) ||
      (options.moduleResolution === undefined && (options.module ?? 0) >= ts.ModuleKind.Node16)
    return {
      fileNames,
      options: {
        ...options,
        // The older ways to resolve a module do not find this package's types.
        ...(readsExports ? {} : { module: ts.ModuleKind.ESNext, moduleResolution: Bundler }),
        // Without it, a field that may be null would look as if it never were.
        strictNullChecks: true,
        noEmit: true,
      },
    }
  }

  /** Those that only the editor has. */
  #newFiles(): string[] {
    return [...this.#unsaved.keys()].filter((path) => CODE_FILE.test(path) && !existsSync(path))
  }

  #isFresh(program: TypeScript.Program): boolean {
    return program.getSourceFiles().every(({ fileName }) => this.#isUnchanged(fileName))
  }

  /** The text decides, since a file that is only opened, saved or closed need not be read anew. */
  #isUnchanged(fileName: string): boolean {
    const parsed = this.#parsed.get(fileName)
    if (!parsed) return false
    const stamp = this.#stampOf(fileName)
    if (parsed.stamp !== stamp && parsed.source?.text !== this.#textOf(fileName)) return false
    parsed.stamp = stamp
    return true
  }

  #textOf(fileName: string): string | undefined {
    return this.#unsaved.get(resolve(fileName)) ?? this.ts.sys.readFile(fileName)
  }

  #stampOf(fileName: string): string {
    const unsaved = this.#unsaved.get(resolve(fileName))
    if (unsaved !== undefined) return unsaved
    const stats = statSync(fileName, { throwIfNoEntry: false })
    return `${stats?.mtimeMs} ${stats?.ino} ${stats?.size}`
  }

  #host(options: TypeScript.CompilerOptions): TypeScript.CompilerHost {
    const host = this.ts.createCompilerHost(options)
    // The host's own `getSourceFile` reads through this.
    host.readFile = (fileName) => this.#textOf(fileName)
    const newFiles = this.#newFiles()
    return {
      ...host,
      fileExists: (fileName) => newFiles.includes(resolve(fileName)) || host.fileExists(fileName),
      directoryExists: (folder) =>
        this.ts.sys.directoryExists(folder) || newFiles.some((path) => isInside(folder, path)),
      // Skipping the comments saves a fifth of the parsing. The setting came with TypeScript 5.3.
      jsDocParsingMode: (this.ts as Partial<Ts>).JSDocParsingMode?.ParseForTypeInfo,
      getCurrentDirectory: () => this.root,
      getSourceFile: (fileName, version) => {
        if (!this.#isUnchanged(fileName)) {
          const stamp = this.#stampOf(fileName)
          this.#parsed.set(fileName, { stamp, source: host.getSourceFile(fileName, version) })
        }
        return this.#parsed.get(fileName)?.source
      },
    }
  }
}

const isTest = (file: string) => /\.(test|spec)\.m?ts$/.test(file)
