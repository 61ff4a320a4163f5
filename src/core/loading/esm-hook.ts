import type { ResolveHook } from 'node:module'

/** A module hook: an application's `.ts` files are ES modules, also in a package that does not say so. */
export const resolve: ResolveHook = async (specifier, context, nextResolve) => {
  const resolved = await nextResolve(specifier, context)
  return resolved.url.endsWith('.ts') ? { ...resolved, format: 'module' } : resolved
}
