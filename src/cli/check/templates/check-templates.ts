import type { Template } from '../../../core/views/template.js'
import type { ViewSet } from '../../../core/views/view-set.js'
import type { Code } from '../code.js'
import type { Use } from '../names.js'
import { FORM_PARTIALS } from '../library-models.js'
import type { Site } from '../sites.js'
import { fieldOf, objectOf, UNKNOWN } from '../values.js'
import { dataOf, sharedData } from './data.js'
import type { Environment } from './environment.js'
import { Usage } from './usage.js'
import { walkTemplate } from './walk.js'

/**
 * Walks each template by itself, and then once for each site, in each theme. With `focus`, a template's file, it
 * leaves out the sites that cannot lead there.
 */
export function checkTemplates(use: Use, sites: readonly Site[], code: Code, focus?: string): Usage {
  const usage = new Usage(code)
  const shared = sharedData(use.application, code)
  const helpers = fieldOf(code.config.value, 'helpers')

  function walk(views: ViewSet, template: Template | undefined, site?: Site, isInLayout = false): void {
    if (!template || (site && focus && !leadsTo(focus, template, views))) return
    const isConditional = site?.isConditional ?? false
    const isGuess = site !== undefined && (site.view === undefined || site.fragments !== undefined)
    const env: Environment = {
      ...use,
      results: site?.isUnsure ? use.results.doubting() : use.results,
      usage,
      views,
      helpers,
      site,
      caller: site?.caller,
      hasNoCaller: !site,
      isConditional: isConditional || isGuess,
      isGuess,
      file: template.file,
      isInLayout,
      contexts: [{ value: site?.model ?? UNKNOWN, isConditional }],
      knowsOuterContexts: site !== undefined,
      blockParams: new Map(),
      data: site ? dataOf(site, shared) : UNKNOWN,
      form: site?.command,
      partials: [],
      inlinePartials: new Map(),
      partialBlock: undefined,
    }
    walkTemplate(template, env)
  }

  for (const views of use.application.viewSets) {
    const { templates } = views
    for (const template of templates.values()) walk(views, template)
    const pages = [...templates.keys()].filter((name) => !/^(layouts|partials)\//.test(name))
    for (const site of [...sites, ...sitesWithoutCaller(pages, sites), ...formPartialSites(views)]) {
      for (const name of site.view === undefined ? pages : [site.view]) walk(views, templates.get(name), site)
      for (const name of site.layouts) walk(views, templates.get(`layouts/${name}`), site, true)
    }
  }
  usage.conclude(use.results)
  return usage
}

function leadsTo(file: string, template: Template, { engine }: ViewSet): boolean {
  if (template.file === file) return true
  const partial = [...engine.partials.values()].find((one) => one.file === file)
  return partial !== undefined && engine.reachedFrom([template.facts]).includes(partial.facts)
}

/** Code that the checker has not read may render them, with any model. */
function sitesWithoutCaller(views: readonly string[], sites: readonly Site[]): Site[] {
  const called = new Set(sites.map(({ view }) => view))
  return views.filter((view) => !called.has(view)).map((view) => ({ view, layouts: [], model: UNKNOWN }))
}

/** The library leaves such a partial alone if a template includes it by name. */
function formPartialSites({ templates }: ViewSet): Site[] {
  const included = [...templates.values()].flatMap(({ facts }) => facts.partials.map(({ name }) => name))
  return Object.entries(FORM_PARTIALS)
    .filter(([name]) => !included.includes(name))
    .map(([name, fields]) => ({ view: `partials/${name}`, layouts: [], model: [objectOf(fields)] }))
}
