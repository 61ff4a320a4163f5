import { FrontCommand } from 'front-command'

export default class HealthCommand extends FrontCommand.with({
  summary: 'Whether the database and the session store answer',
}) {
  async process() {
    const checks = Object.entries(this.services.backends).map(([name, backend]) =>
      backend.ping().then(
        () => [name, 'ok'] as const,
        () => [name, 'down'] as const,
      ),
    )
    const states = await Promise.all(checks)
    const isUp = states.every(([, state]) => state === 'ok')
    return this.json(
      { status: isUp ? 'ok' : 'down', ...Object.fromEntries(states) },
      { status: isUp ? 200 : 503, headers: { 'cache-control': 'no-store' } },
    )
  }
}
