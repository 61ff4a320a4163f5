import { describeAccess, interceptorNames, loadRegistry, loadSettings } from './application.js'
import type { Flags } from './flags.js'
import { table } from './table.js'

export async function run(flags: Flags): Promise<void> {
  const settings = await loadSettings(flags)
  const registry = await loadRegistry(settings)
  const commands = registry.commands.all.map((command) => {
    const home =
      settings.home &&
      registry.commands.find(settings.home) === command &&
      !command.scopes.some(({ path }) => path)
        ? ['/']
        : []
    const paths =
      command === registry.commands.unknown
        ? []
        : [...new Set([...home, ...command.routes.map(({ pattern }) => pattern)])]
    return {
      name: command.name,
      methods: command.methods,
      paths: paths.map((path) => settings.basePath + path),
      host: command.host?.pattern,
      access: describeAccess(command),
      crossSite: command.options.crossSite ?? false,
      interceptors: interceptorNames(command, settings),
      summary: command.options.summary,
      file: command.file,
    }
  })
  if (flags.json) return console.log(JSON.stringify(commands, null, 2))
  const rows = commands.map(
    ({ name, methods, paths, host = '', access, crossSite, interceptors, summary = '' }) => [
      name,
      methods.join(','),
      paths.map((path) => host + path).join(' ') || '(all else)',
      crossSite ? `${access}, crossSite` : access,
      interceptors.join(',') || '-',
      summary,
    ],
  )
  console.log(table([['NAME', 'METHODS', 'PATHS', 'ACCESS', 'INTERCEPTORS', 'SUMMARY'], ...rows]))
}
