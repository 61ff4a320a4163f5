// The bookshelf's config with two switches, to show what the optimised views are worth.
import config from '../../front.config.ts'

function remembering(shelf) {
  for (const name of ['search', 'recent', 'count', 'find']) {
    const ask = shelf[name].bind(shelf)
    let answer
    shelf[name] = (...args) => (answer ??= ask(...args))
  }
}

export default {
  ...config,
  root: '../..',
  optimizeViews: process.env.VIEWS !== 'stock',
  async services(tools) {
    const services = await config.services(tools)
    if (process.env.DATABASE === 'skipped') remembering(services.shelf)
    return services
  },
}
