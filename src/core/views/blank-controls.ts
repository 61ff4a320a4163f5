/**
 * A form tells the server which of its fields had no control, and those then get the record's values. A client can lie about
 * that. It would matter where a person must type what the record holds, such as a PIN, so here the templates decide.
 */
import type { Command } from '../commands/command.js'
import { controlsIn, typeOfTag } from '../forms/page/scan.js'
import type { Facts } from './facts.js'
import { type Call, literalOf, walk } from './syntax-tree.js'
import type { Template } from './template.js'
import type { ViewSet } from './view-set.js'
import type { Views } from './views.js'

const known = new WeakMap<Views, WeakMap<Command, ReadonlySet<string>>>()

/** The fields whose controls never show a value. Of a command that no template has a form for, that is all of them. */
export function blankFieldsOf(command: Command, views: Views): ReadonlySet<string> {
  const byCommand = known.get(views) ?? new WeakMap<Command, ReadonlySet<string>>()
  known.set(views, byCommand)
  if (!byCommand.has(command)) {
    const templates = [views.base, ...views.themes.values()].flatMap((set) => templatesFor(command, set))
    byCommand.set(
      command,
      new Set(templates.length > 0 ? templates.flatMap(blankControlsIn) : command.input?.fields.keys()),
    )
  }
  return byCommand.get(command) as ReadonlySet<string>
}

function templatesFor({ name, form, methods }: Command, { templates, engine }: ViewSet): Template[] {
  const sendsToIt = ({ formTargets }: Facts) =>
    formTargets.some((target) => {
      if (typeof target === 'object') return target.name.toLowerCase() === name.toLowerCase()
      return target === 'any' || (!form && methods.includes('GET'))
    })
  const roots = [...templates].filter(([view, { facts }]) => view === form?.view || sendsToIt(facts))
  const reached = new Set(engine.reachedFrom(roots.map(([, { facts }]) => facts)))
  return [...templates.values()].filter(({ facts }) => reached.has(facts))
}

function blankControlsIn({ program, facts }: Template): string[] {
  const isPassword = ({ hash }: Call) =>
    hash?.pairs.some(({ key, value }) => key === 'type' && literalOf(value) === 'password')
  const ofHelper = facts.calls.filter(({ name, node }) => name === 'inputFor' && isPassword(node as Call))

  let html = ''
  walk(program, (node) => {
    if (node.type === 'ContentStatement') html += (node as hbs.AST.ContentStatement).value
    else if (node.type === 'MustacheStatement') html += 'x'
  })
  // A search box may share a name with a field, and is no part of its form.
  const withoutSearches = html.replace(/<form\b(?![^>]*\b(method=["']?post|hx-p))[^]*?<\/form>/gi, '')
  const byHand = controlsIn(withoutSearches).filter((tag) => {
    const isTyped =
      tag.tagName === 'input' && !['checkbox', 'radio', 'hidden', 'search'].includes(typeOfTag(tag))
    return isTyped && (typeOfTag(tag) === 'password' || !tag.attributes.get('value'))
  })
  return [
    ...ofHelper.map(({ subject }) => subject),
    ...byHand.map(({ attributes }) => attributes.get('name')),
  ].flatMap((name) => name ?? [])
}
