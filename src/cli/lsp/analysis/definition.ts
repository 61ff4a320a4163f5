import type { Location, TextDocumentPositionParams } from 'vscode-languageserver'
import { keyOf } from '../../check/results.js'
import { meaningOf } from './meanings.js'
import type { Workspace } from './workspace.js'

export async function define(
  workspace: Workspace,
  { textDocument, position }: TextDocumentPositionParams,
): Promise<Location[]> {
  const here = await workspace.namesAt(textDocument.uri, position)
  const name = here?.mentions[0]?.name
  if (!here || name === undefined) return []
  const places = meaningOf(name, here.mentions, here.survey)?.places ?? []
  return [...new Map(places.map((place) => [keyOf(place), workspace.locationOf(place)])).values()]
}
