import { type Settings, settingsFrom } from '../core/api/config.js'
import { toList } from '../core/base/values.js'
import type { Command } from '../core/commands/command.js'
import { Registry } from '../core/exchange/registry.js'
import { loadSources } from '../core/loading/live-registry.js'
import { loadConfig } from '../core/loading/load-config.js'
import type { Flags } from './flags.js'

export async function loadSettings(flags: Flags): Promise<Settings> {
  return settingsFrom(await loadConfig(flags.config))
}

/** The application as it would start, without its services. */
export async function loadRegistry(settings: Settings): Promise<Registry> {
  return new Registry(await loadSources(settings), settings)
}

export function describeAccess({ access, options, scopes }: Command): string {
  const rules = access.map((rule) => {
    if (typeof rule === 'function') return 'predicate'
    return rule === 'user' ? rule : `role ${toList(rule.role).join(' or ')}`
  })
  if (options.signed) rules.unshift('signed link')
  rules.push(...scopes.map(({ name }) => `scope ${name}`))
  if (options.allow) rules.push('allow')
  return [...new Set(rules)].join(' and ') || 'public'
}

export function interceptorNames({ interceptors }: Command, settings: Settings): string[] {
  return interceptors.map(
    (interceptor) => interceptor.name ?? `interceptors[${settings.interceptors.indexOf(interceptor)}]`,
  )
}
