/** Two organisations, and people with different roles in each, for the tests of `scope`. */
import { FrontCommand } from 'front-command'

export const MEMBERS = {
  acme: { ann: 'owner', bob: 'viewer' },
  globex: { ann: 'viewer', cy: 'owner' },
}
export const ORIGIN = 'https://www.app.example'

export const authenticate = ({ request }) => request.headers['x-user'] && { id: request.headers['x-user'] }

function membership({ request, user }) {
  const slug = request.params.org
  const role = Object.hasOwn(MEMBERS, slug) && MEMBERS[slug][user.id]
  return role ? { slug, role } : undefined
}

const baseAt = (place) =>
  FrontCommand.with({
    access: 'user',
    scope: { org: { ...place, load: membership, roles: (org) => [org.role] } },
  })

/** The two ways to name a tenant. `at` gives the path and the headers of a request to one. */
export const BY_PATH = {
  name: 'by path',
  Base: baseAt({ path: '/o/:org' }),
  at: (org, path, headers) => [`/o/${org}${path}`, { host: 'www.app.example', ...headers }],
}
export const BY_HOST = {
  name: 'by host',
  Base: baseAt({ host: ':org.app.example' }),
  at: (org, path, headers) => [path, { host: `${org}.app.example`, ...headers }],
}

/** A command below a base. `process` gets the instance. */
export function below(Base, options, process) {
  return class extends Base.with(options) {
    process() {
      return process(this)
    }
  }
}
