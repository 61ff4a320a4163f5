import type { Outcome } from '../api/outcomes.js'
import { toList } from '../base/values.js'
import { queryString } from '../commands/url-for.js'
import type { Exchange } from '../exchange/exchange.js'
import { snapshotOf } from '../forms/drafts/index.js'
import { BUTTON_FIELD, ROW_MARK } from '../forms/hidden-fields.js'
import { splitName } from '../input/field-names.js'
import type { Lookup } from './lookup.js'

/**
 * With `formmethod="get"`, a browser would replace the query of a button's address, and put the form's passwords into it.
 * So `buttonFor` posts to that address with `_method=GET`, and this redirects to it with the fields that may stand there.
 */
export async function redirectGetButton(exchange: Exchange, lookup: Lookup): Promise<Outcome | undefined> {
  const { request } = exchange
  const command = lookup('GET')?.candidates[0]?.command
  if (!command) return undefined
  exchange.consider(command)
  if (!(await exchange.body.parseText(command.limits))?.text(BUTTON_FIELD)) return undefined

  const { input, options } = command
  const isWanted = (name: string) =>
    !options.signed && (!input || input.fields.has(name) || input.child(splitName(name)[0] ?? ''))
  const typed = Object.entries((await snapshotOf(exchange)).fields).filter(
    ([name]) => isWanted(name) && !name.endsWith(ROW_MARK),
  )
  const query = Object.entries(request.query).filter(([name]) => name !== '_method')
  const all = Object.fromEntries([...typed, ...query].map(([name, texts]) => [name, toList(texts)]))
  const path = (request.url.split('?', 1)[0] ?? '').replace(/^[/\\]+/, '/')
  return exchange.redirect(path + queryString(all), undefined, { external: true })
}
