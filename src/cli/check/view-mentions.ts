import type { Views } from '../../core/views/views.js'
import type { Mention } from './mention.js'

export function mentionsInViews({ base, themes }: Views): Mention[] {
  return [base, ...themes.values()].flatMap((set) => {
    const templates = [...set.templates.values()]
    // A theme may have partials of its own, and any template may hand an inline one down.
    const provided = new Set([
      ...set.engine.partials.keys(),
      ...templates.flatMap(({ facts }) => facts.inlinePartials),
    ])
    return templates.flatMap(({ file, facts }) => {
      const mentions: Mention[] = []
      const add = (kind: Mention['kind'], name: string, line: number) =>
        mentions.push({ kind, name, place: `${file}:${line}` })
      for (const { name, line, isOptional } of facts.partials) {
        if (!isOptional && !provided.has(name)) add('partial', name, line)
      }
      for (const { name, line, subject } of facts.calls) {
        add('helper', name, line)
        if (subject === undefined) continue
        if (name === 't') add('message', subject, line)
        if ((name === 'urlFor' || name === 'formFor') && !subject.startsWith('/')) {
          add('command', subject, line)
        }
      }
      return mentions
    })
  })
}
