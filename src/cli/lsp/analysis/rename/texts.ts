/** The texts in the application's source that the check did not take for names, and that may still be or make one. */
import { resolve } from 'node:path'
import type TypeScript from 'typescript'
import { isCall, literalOf, walk } from '../../../../core/views/syntax-tree.js'
import { loadTypeScript, type Ts } from '../../../check/compiler/program.js'
import type { Place, Subject } from '../../../check/findings.js'
import { placeIn } from '../workspace.js'
import { type Plan, shownPlace } from './plan.js'

export interface Text {
  readonly place: Place
  /** False for a piece from which the name could be put together. */
  readonly isWhole: boolean
  /** The function that gets it, the property that holds it, or what it is compared with. */
  readonly neighbour: string
  readonly role: 'property' | 'zod message' | 'argument of a helper' | 'other'
}

/** Shorter ones, such as the "s" of a plural, are part of too many names. */
const SHORTEST_PIECE = 3
/** The methods of zod whose last text is a value, and no message. */
const TAKE_VALUES =
  /^(literal|default|prefault|catch|describe|includes|startsWith|endsWith|brand|templateLiteral)$/

export async function sourceOf(plan: Plan, file: string): Promise<{ ts: Ts; source: TypeScript.SourceFile }> {
  const ts = loadTypeScript(plan.workspace.root)
  const text = (await plan.workspace.documentOf(file)).getText()
  return {
    ts,
    source: ts.createSourceFile(resolve(plan.workspace.root, file), text, ts.ScriptTarget.Latest, true),
  }
}

/** Those that the plan does not replace already. */
export async function textsLike(plan: Plan, name: string): Promise<Text[]> {
  const texts = inTemplates(plan, name)
  for (const file of plan.survey.code.files) texts.push(...(await inCode(plan, file, name)))
  const isOtherName = ({ place, isWhole }: Text) =>
    isWhole &&
    plan.survey.mentions.some(
      (one) =>
        one.place.file === place.file && one.place.line === place.line && one.place.column === place.column,
    )
  return texts.filter((text) => !plan.replaces(text.place) && !isOtherName(text))
}

/** Where a name of these kinds is computed, and what is written there does not rule this one out. */
export async function computedUses(
  { survey, workspace }: Plan,
  subjects: readonly Subject[],
  name: string,
): Promise<Place[]> {
  const places = new Map<string, Place>()
  for (const { subject, name: known, place } of survey.mentions) {
    if (known !== undefined || !subjects.includes(subject)) continue
    const beginning = /^`([^`$\\]*)\$\{|^'([^'\\]*)' *\+/.exec(await workspace.textAt(place))
    if (name.startsWith(beginning?.[1] ?? beginning?.[2] ?? '')) places.set(shownPlace(place), place)
  }
  return [...places.values()]
}

/**
 * Most computed commands are addresses, and most computed messages are sentences. So they stop a rename only if the
 * source has the name, or a piece of it, to compute them from. Else it could only come from outside, which gets a warning.
 */
export function refuseIfComputedFrom(plan: Plan, texts: readonly Text[], computed: readonly Place[]): void {
  const [[text], [use]] = [texts, computed]
  if (!use) return
  if (text) {
    plan.refuse(
      `${shownPlace(use)} computes such a name, perhaps from the text at ${shownPlace(text.place)}.`,
    )
  }
  const places = computed.map(shownPlace).join(', ')
  plan.warnings.push(
    `A name is computed at ${places}. If "${plan.from}" gets there from stored data or a request, change it there too.`,
  )
}

function isPieceOf(name: string, piece: string): boolean {
  return piece.length >= SHORTEST_PIECE && (name.startsWith(piece) || name.endsWith(piece))
}

function inTemplates({ survey: { application } }: Plan, name: string): Text[] {
  const texts: Text[] = []
  for (const { file, program } of new Set(
    application.viewSets.flatMap(({ templates }) => [...templates.values()]),
  )) {
    walk(program, (node) => {
      if (!isCall(node) || !Object.hasOwn(application.settings.helpers, node.path.original)) return
      for (const argument of [...node.params, ...(node.hash?.pairs ?? []).map(({ value }) => value)]) {
        const text = literalOf(argument) ?? ''
        if (text !== name && !isPieceOf(name, text)) continue
        const place = { file, line: argument.loc.start.line, column: argument.loc.start.column + 2 }
        texts.push({
          place,
          isWhole: text === name,
          neighbour: node.path.original,
          role: 'argument of a helper',
        })
      }
    })
  }
  return texts
}

async function inCode(plan: Plan, file: string, name: string): Promise<Text[]> {
  const { ts, source } = await sourceOf(plan, file)
  const document = await plan.workspace.documentOf(file)
  const texts: Text[] = []
  function visit(node: TypeScript.Node): void {
    const isText = ts.isStringLiteralLike(node) && !ts.isImportDeclaration(node.parent)
    const isWhole = isText && node.text === name
    const isJoined = isText && (ts.isArrayLiteralExpression(node.parent) || isSum(ts, node.parent))
    if (
      isWhole ||
      (isJoined && isPieceOf(name, node.text)) ||
      (ts.isTemplateExpression(node) && mayMake(node, name))
    ) {
      const place = placeIn(file, document, node.getStart() + 1, node.getWidth() - 2)
      texts.push({ place, isWhole, neighbour: neighbourOf(ts, node), role: roleOf(ts, node) })
    }
    ts.forEachChild(node, visit)
  }
  visit(source)
  return texts
}

function isSum(ts: Ts, node: TypeScript.Node): boolean {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken
}

function mayMake({ head, templateSpans }: TypeScript.TemplateExpression, name: string): boolean {
  const pieces = [head.text, ...templateSpans.map(({ literal }) => literal.text)]
  const fits = name.startsWith(head.text) && name.endsWith(pieces.at(-1) ?? '')
  return fits && pieces.join('').length >= SHORTEST_PIECE && pieces.every((piece) => name.includes(piece))
}

function neighbourOf(ts: Ts, node: TypeScript.Node): string {
  const { parent } = node
  const lastName = (text: string) => /\w*$/.exec(text)?.[0] ?? ''
  if (ts.isCallExpression(parent)) return lastName(parent.expression.getText())
  if (ts.isPropertyAssignment(parent)) return parent.name.getText()
  if (ts.isCaseClause(parent)) return lastName(parent.parent.parent.expression.getText())
  return ts.isBinaryExpression(parent)
    ? lastName((parent.left === node ? parent.right : parent.left).getText())
    : ''
}

function roleOf(ts: Ts, node: TypeScript.Node): Text['role'] {
  const { parent } = node
  const isProperty = ts.isPropertyAssignment(parent) && parent.initializer === node
  const call = isProperty ? parent.parent.parent : parent
  if (ts.isCallExpression(call) && /^z\s*\.|\.refine$/.test(call.expression.getText())) {
    const neighbour = neighbourOf(ts, node)
    if (isProperty ? ['error', 'message', 'title'].includes(neighbour) : !TAKE_VALUES.test(neighbour)) {
      return 'zod message'
    }
  }
  return isProperty ? 'property' : 'other'
}
