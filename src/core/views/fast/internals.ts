/** Types for the parts of Handlebars that it offers for extension but does not declare. */
import Handlebars from 'handlebars'
import { withArguments } from '../partial-context.js'
import type { Program } from '../syntax-tree.js'
import type { Escape } from '../view-kinds.js'

/** Generated code: a string, a source node, or a list of them. */
export type Code = unknown

interface CodeGenerator {
  compiler: new () => CodeGenerator
  options: Record<string, unknown>
  compile(opcodes: unknown, options: object, context: undefined, asObject: true): Spec
  nameLookup(parent: Code, name: string, type: string): Code
  invokeKnownHelper(paramCount: number, name: string): void
  invokePartial(isDynamic: boolean, name: string, indent: string): void
  setupParams(helper: string, paramCount: number, params: Code[]): Record<string, Code>
  setupHelper(paramCount: number, name: string): { name: Code; callParams: Code[] }
  internalNameLookup(parent: Code, name: string): Code
  useRegister(name: string): void
  quotedString(text: string): string
  inlineStack: Code[]
  push(code: Code): void
}

export type Block = (
  container: Container,
  context: unknown,
  helpers: object,
  partials: object,
  data: object,
  blockParams?: unknown[],
  depths?: unknown[],
) => unknown

export interface Spec {
  main: Block
  useDepths?: boolean
  useBlockParams?: boolean
  [index: number]: Block
}

/** What compiled code calls at run time. */
export interface Container {
  helpers: Record<string, unknown>
  [name: string]: unknown
}

const internals = Handlebars as unknown as {
  Compiler: new () => { compile(program: Program, options: object): unknown }
  JavaScriptCompiler: new () => CodeGenerator
}
export const { JavaScriptCompiler } = internals

/** Getters of a class are data. Its methods, `constructor` and `__proto__` stay out of reach. */
export const RUNTIME_OPTIONS = { allowProtoPropertiesByDefault: true, allowProtoMethodsByDefault: false }

/**
 * Handlebars' own `compile`, less the parsing, which would strip the tree's whitespace a second time.
 * Without `preventIndent`, an indented partial would indent the lines of a user's text.
 */
export function compileSpec(program: Program, Generator = JavaScriptCompiler, extra?: object): Spec {
  const options = { data: true, preventIndent: true, ...extra }
  return new Generator().compile(
    new internals.Compiler().compile(structuredClone(program), options),
    options,
    undefined,
    true,
  )
}

type InvokePartial = (partial: unknown, context: unknown, options: { hash?: object | undefined }) => unknown

export function escapingWith(spec: Spec, escape: Escape): Spec {
  const main: Block = (container, ...rest) => {
    container.escapeExpression = escape
    return spec.main(container, ...rest)
  }
  return { ...spec, main }
}

/** Has the stock runtime build a partial's context with `withArguments`, as the fast path does. */
export function keepingGetters(spec: Spec): Spec {
  let isChanged = false
  const main: Block = (container, ...rest) => {
    if (!isChanged) {
      const invoke = (container.invokePartial as InvokePartial).bind(container)
      const instead: InvokePartial = (partial, context, options) =>
        invoke(partial, options.hash ? withArguments(context, options.hash) : context, {
          ...options,
          hash: undefined,
        })
      container.invokePartial = instead
      isChanged = true
    }
    return spec.main(container, ...rest)
  }
  return { ...spec, main }
}
