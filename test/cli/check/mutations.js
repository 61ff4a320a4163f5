// Misspells the names in an application's files. It knows Handlebars' and TypeScript's syntax, and nothing of the checker.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import Handlebars from 'handlebars'
import ts from 'typescript'

const TAKE_A_NAME = ['t', 'urlFor', 'asset', 'formFor', 'inputFor', 'errorsFor']
const TAKE_PARAMETERS = ['t', 'urlFor', 'currentUrl']
/** Such a name is written in two places that must agree, and nothing says which of them is wrong. */
const PAIRED = ['contentFor', 'yieldContent', 'fragment']

/** `{ offset, word, kind, isPaired, closing }` for each name in a template. */
function namesInTemplate(text, isName) {
  const lineStarts = [0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)]
  const offsetOf = ({ line, column }) => lineStarts[line - 1] + column
  const names = []
  const add = (kind, node, word, extra) =>
    names.push({ kind, word, offset: text.indexOf(word, offsetOf(node.loc.start)), ...extra })

  function visit(node, parent) {
    if (node.type === 'PathExpression') {
      const isClosed = parent.type.includes('Block') && (parent.path ?? parent.name) === node
      const isCalled = parent.path === node && (parent.params.length > 0 || parent.hash || isClosed)
      const kind = parent.name === node ? 'partial' : isCalled ? 'helper or block' : 'path'
      const isChained = isClosed && /else\s+$/.test(text.slice(0, offsetOf(node.loc.start)))
      let from = offsetOf(node.loc.start)
      for (const word of kind === 'partial' ? node.parts.slice(-1) : node.parts) {
        const offset = text.indexOf(word, from)
        from = offset + word.length
        const closing = isClosed && !isChained ? text.lastIndexOf(word, offsetOf(parent.loc.end)) : undefined
        names.push({ kind, word, offset, closing })
      }
    }
    const helper = node.path?.original
    const isPartial = node.type.startsWith('Partial')
    const [first] = node.params ?? []
    if (first?.type === 'StringLiteral' && [...TAKE_A_NAME, ...PAIRED].includes(helper)) {
      add(`name in ${helper}`, first, first.value, { isPaired: PAIRED.includes(helper) })
    }
    for (const pair of node.hash?.pairs ?? []) {
      if (TAKE_PARAMETERS.includes(helper)) add(`parameter of ${helper}`, pair, pair.key)
      if (isPartial) add("partial's argument", pair, pair.key, { isPaired: true })
      const isPassedName = isPartial && pair.value.type === 'StringLiteral' && isName(pair.value.value)
      if (isPassedName) add('name passed to a partial', pair.value, pair.value.value)
    }
    // The name of a decorator, `inline`, is syntax.
    const callee = node.type.startsWith('Decorator') ? [] : [node.path, node.name]
    const children = [
      node.body,
      callee,
      node.params,
      node.hash?.pairs.map(({ value }) => value),
      node.program,
      node.inverse,
    ]
    for (const child of children.flat()) if (child?.type) visit(child, node)
  }
  visit(Handlebars.parseWithoutProcessing(text))
  return names
}

function namesInCommand(text, isName) {
  const source = ts.createSourceFile('command.ts', text, ts.ScriptTarget.Latest, true)
  const names = []
  const add = (kind, node, extra) => {
    if (node)
      names.push({ kind, word: node.text, offset: text.indexOf(node.text, node.getStart()), ...extra })
  }
  const textOf = (node) => (node && ts.isStringLiteralLike(node) ? node : undefined)
  const propertiesOf = (node) =>
    node && ts.isObjectLiteralExpression(node) ? node.properties.filter(({ name }) => name) : []
  const addKeys = (kind, node) => {
    for (const property of propertiesOf(node))
      add(kind, property.name, { isShorthand: !property.initializer })
  }
  const everyNode = (node, visit) => (
    visit(node),
    ts.forEachChild(node, (child) => void everyNode(child, visit))
  )

  function addOptions(node) {
    for (const { name, initializer } of propertiesOf(node)) {
      if (['form', 'view', 'layout', 'fragment'].includes(name.text))
        add(`option ${name.text}`, textOf(initializer))
      if (name.text === 'form') addOptions(initializer)
      if (name.text === 'validate' && initializer) {
        const isReturned = ({ parent }) =>
          ts.isReturnStatement(parent) ||
          ts.isConditionalExpression(parent) ||
          ts.isParenthesizedExpression(parent)
        everyNode(
          initializer.body ?? initializer,
          (inner) => isReturned(inner) && addKeys('field in validate', inner),
        )
      }
      for (const match of name.text === 'path' ? initializer.getText().matchAll(/(?<=\/:)\w+/g) : []) {
        names.push({ kind: 'path variable', word: match[0], offset: initializer.getStart() + match.index })
      }
    }
  }

  everyNode(source, (node) => {
    if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return
    const called = (node.expression.name ?? node.expression).text
    const [first, second, third] = node.arguments ?? []
    if (['forward', 'forwardTo', 'redirect', 'urlFor', 't', 'flash'].includes(called)) {
      add(`name in ${called}()`, textOf(first), { isPaired: called === 'flash' })
    }
    if (['forwardTo', 'redirect', 'urlFor', 't'].includes(called)) addKeys(`parameter of ${called}()`, second)
    if (called === 'forward') addOptions(third)
    if (called === 'with') addOptions(first)
    if (called === 'reject') addKeys('field in reject()', first)
    const messages = {
      reject: propertiesOf(first).map(({ initializer }) => initializer),
      HttpError: [second],
    }
    for (const message of Object.hasOwn(messages, called) ? messages[called] : []) {
      if (textOf(message) && isName(message.text)) add('message as a key', message)
    }
  })
  return names
}

/** Swaps, drops or doubles a letter, in turn. */
function misspelt(word, turn) {
  const { 0: letters, index } = [...word.matchAll(/[a-z]{2,}/gi)].reduce((a, b) =>
    b[0].length >= a[0].length ? b : a,
  )
  const at = index + Math.floor(letters.length / 2)
  const [before, letter, after] = [word.slice(0, at), word[at], word.slice(at + 1)]
  if (turn % 3 === 0 && before.at(-1) !== letter) return before.slice(0, -1) + letter + before.at(-1) + after
  return turn % 3 === 1 && letters.length > 3 ? before + after : before + letter + letter + after
}

const filesIn = (root, folder, pattern) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((name) => pattern.test(name))
    .map((name) => `${folder}/${name}`)
    .sort()

/** One for each name in the application's templates and commands. */
export function mutantsOf(root, { views = 'views', commands = 'src/commands' } = {}) {
  const sources = filesIn(root, commands, /(?<!\.test)\.ts$/)
  const isName = (text) => /^\w+(\.\w+)+$/.test(text) || sources.includes(`${commands}/${text}Command.ts`)
  return [...filesIn(root, views, /\.hbs$/), ...sources].flatMap((file) => {
    const original = readFileSync(join(root, file), 'utf8')
    const names = (file.endsWith('.hbs') ? namesInTemplate : namesInCommand)(original, isName)
    return names
      .filter(({ word }) => /[a-z]{2}/i.test(word))
      .map(({ word, offset, closing, isShorthand, ...rest }, turn) => {
        const slip = misspelt(word, turn)
        const linesTo = (at) => original.slice(0, at).split('\n')
        const edits = [offset, closing ?? []].flat().map((at) => ({
          at,
          length: word.length,
          text: isShorthand ? `${slip}: ${word}` : slip,
          line: `${file}:${linesTo(at).length}`,
        }))
        const lines = linesTo(offset)
        return {
          ...rest,
          file,
          original,
          edits,
          word,
          slip,
          line: lines.length,
          column: lines.at(-1).length + 1,
        }
      })
  })
}

/** An error that points at the misspelt name, or at its counterpart and names it. */
function isReported({ file, line, column, word, slip, isPaired }, { findings }) {
  return findings.some((finding) => {
    if (finding.severity !== 'error') return false
    const isHere = finding.file === file && finding.line === line
    const covers = finding.column <= column && column < (finding.endColumn ?? Infinity)
    return (isHere && covers) || (isPaired && [word, slip].every((name) => finding.message.includes(name)))
  })
}

/** Each changes a line at most once, so that every mutant keeps its place. */
function batchesOf(mutants) {
  const batches = []
  const sharesLine = (one, other) =>
    one.edits.some(({ line }) => other.edits.some((edit) => edit.line === line))
  for (const mutant of mutants) {
    const roomy = batches.find((batch) => !batch.some((other) => sharesLine(mutant, other)))
    if (roomy) roomy.push(mutant)
    else batches.push([mutant])
  }
  return batches
}

function plant(root, batch) {
  for (const [file, original] of new Map(batch.map(({ file, original }) => [file, original]))) {
    const edits = batch.flatMap((mutant) => (mutant.file === file ? mutant.edits : []))
    let mutated = original
    for (const { at, length, text } of edits.sort((a, b) => b.at - a.at)) {
      mutated = mutated.slice(0, at) + text + mutated.slice(at + length)
    }
    writeFileSync(join(root, file), mutated)
  }
}

/**
 * The mutants that the checker does not report. For speed, they are tried in batches. One mistake can hide another,
 * so those that are missed go into new batches, and in the end are tried alone. `alone` tries all of them so.
 */
export async function survivors(root, checker, mutants, { alone = false } = {}) {
  const missed = []
  // Templates and commands go apart, so that the compiler can rest for the first.
  for (const ending of ['.hbs', '.ts']) {
    let open = mutants.filter(({ file }) => file.endsWith(ending))
    let isAlone = alone
    while (open.length > 0) {
      const again = []
      for (const batch of isAlone ? open.map((mutant) => [mutant]) : batchesOf(open)) {
        plant(root, batch)
        const report = await checker.run()
        for (const { file, original } of batch) writeFileSync(join(root, file), original)
        const unreported = batch.filter((mutant) => !isReported(mutant, report))
        if (batch.length === 1) missed.push(...unreported)
        else again.push(...unreported)
      }
      isAlone = again.length === open.length
      open = again
    }
  }
  return missed
}

export const describe = ({ file, line, column, kind, word, slip }) =>
  `${file}:${line}:${column} ${kind}: ${word} as ${slip}`
