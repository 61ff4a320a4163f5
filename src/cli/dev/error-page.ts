import { readFile } from 'node:fs/promises'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { inspect } from 'node:util'
import { isInside, shown } from '../../core/base/files.js'
import type { Exchange } from '../../core/exchange/exchange.js'
import { escapeHtml } from '../../core/base/escape.js'
import type { Place } from './template-probe.js'

const LIBRARY = fileURLToPath(new URL('../..', import.meta.url))
const LINES_AROUND = 4

export const ERROR_STYLE = `
body { font: 1rem/1.5 system-ui, sans-serif; max-width: 64rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.4rem; white-space: pre-wrap }
h2 { font: bold 1rem ui-monospace, monospace }
pre { padding: 1rem; overflow-x: auto; background: #8882; border-radius: 0.5rem; font-size: 0.85rem }
mark { color: inherit; background: #e5484d55 }
`

export async function errorPage(
  exchange: Exchange,
  error: Error,
  inTemplate: Place | undefined,
): Promise<string> {
  const { request } = exchange
  const { root } = exchange.settings
  const places = [inTemplate, inSource(error, root)].filter((place) => place !== undefined)
  const excerpts = await Promise.all(places.map((place) => excerpt(place, root)))
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8"><meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<title>500 ${escapeHtml(error.name)}</title>
<link rel="stylesheet" href="${escapeHtml(exchange.urlFor('/_front/error.css'))}">
</head>
<body>
<main>
<p>${escapeHtml(`${request.method} ${request.url} · ${exchange.command?.label ?? 'no command'} · request ${request.id}`)}</p>
<h1>${escapeHtml(headlineOf(error, inTemplate))}</h1>
${excerpts.join('')}
<h2>Stack</h2>
<pre>${escapeHtml(inspect(error))}</pre>
</main>
</body>
</html>
`
}

/** The engine knows only which view or layout it was rendering. The probe knows the partial too. */
function headlineOf({ message }: Error, inTemplate: Place | undefined): string {
  return inTemplate
    ? message.replace(/(?<=^FC_\w+: ).+?(?= does not render: )/, () => inTemplate.file)
    : message
}

/** The topmost frame that is the application's own. */
function inSource({ stack = '' }: Error, root: string): Place | undefined {
  for (const [, location = '', line] of stack.matchAll(
    /^\s+at (?:async )?(?:.*? \()?(.+?):(\d+):\d+\)?$/gm,
  )) {
    const file = location.startsWith('file:') ? fileURLToPath(location) : location
    if (file.startsWith(root) && !isInside(LIBRARY, file) && !file.includes('node_modules')) {
      return { file, line: Number(line) }
    }
  }
  return undefined
}

export async function excerpt({ file, line }: Place, root: string): Promise<string> {
  const path = resolve(root, file)
  const lines = (await readFile(path, 'utf8').catch(() => '')).split(/\r?\n/).map((text, index) => {
    const numbered = escapeHtml(`${String(index + 1).padStart(4)}  ${text}`)
    return index + 1 === line ? `<mark>${numbered}</mark>` : numbered
  })
  return `<h2>${escapeHtml(shown(root, path))}:${line}</h2>\n<pre>${lines.slice(Math.max(line - 1 - LINES_AROUND, 0), line + LINES_AROUND).join('\n')}</pre>\n`
}
