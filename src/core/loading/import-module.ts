let typeScriptEnabled: Promise<unknown> | undefined

/**
 * Imports through Node's own loader, so the host and the commands share one instance of the module.
 * tsx costs a thread and some memory, so it starts only when a TypeScript file turns up.
 */
export async function importModule(url: string): Promise<Record<string, unknown>> {
  if (/\.[cm]?tsx?$/.test(url))
    await (typeScriptEnabled ??= import('tsx/esm/api').then((tsx) => tsx.register()))
  const module = (await import(url)) as Record<string, unknown>
  // In a package without "type": "module", tsx compiles to CommonJS, which nests the exports.
  const nested = module.default as Record<string, unknown> | undefined
  return nested?.__esModule ? nested : module
}
