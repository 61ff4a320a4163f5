// Whatever is typed, saved and undone: no error stands that a check of the editor's texts would not give, a mistake in
// a file that nothing touches stays marked, and once all is saved the editor and the check agree.
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import t from 'tap'
import { fileNeeds } from '../../support/backends.js'
import { writeFiles } from '../../support/folder.js'
import { long, runs } from '../../support/long.js'
import { cli } from '../../support/programs.js'
import { checkerIn, typedProject } from '../check/support.js'
import { Editor } from './editor.js'
import { BYSTANDER, CONSTANT, LOADED_ONCE, RELOADED } from './versions.js'

fileNeeds('TypeScript')

const SEED = Number(process.env.SEED ?? 36)
const firstOf = (versions) => new Map(Object.entries(versions).map(([file, [first]]) => [file, first]))

function newProject() {
  const files = [...firstOf({ ...RELOADED, ...LOADED_ONCE })].filter(([, text]) => text !== undefined)
  return typedProject({ ...CONSTANT, ...Object.fromEntries(files) })
}

function stepsOver(versions, count) {
  const action = fc.constantFrom('type', 'type', 'type', 'type', 'save', 'save', 'undo', 'close', 'save all')
  const step = fc.record({ action, pick: fc.noBias(fc.nat(9999)), version: fc.noBias(fc.nat(9999)) })
  // A file with more versions is typed in more often.
  const typable = Object.entries(versions).flatMap(([file, all]) =>
    all.filter((text) => text !== undefined).map((text) => ({ file, text })),
  )
  const steps = fc.sample(fc.noBias(step), { seed: SEED, numRuns: count })
  return steps.map(({ action, pick, version }) => ({ action, pick, ...typable[version % typable.length] }))
}

/** `check` gives the findings for a folder that holds the editor's texts. */
async function play(t, versions, count, mirror, check) {
  const editor = await Editor.start(newProject())
  t.teardown(() => editor.stop())
  const saved = firstOf(versions)
  const histories = new Map()
  const textOf = (file) => histories.get(file)?.at(-1) ?? saved.get(file)
  const edited = () => [...histories.keys()].filter((file) => textOf(file) !== saved.get(file))
  const save = (file) => {
    editor.save(file)
    saved.set(file, textOf(file))
  }
  const actions = {
    type(file, text) {
      histories.set(file, [...(histories.get(file) ?? [saved.get(file) ?? '']), text])
      editor.type(file, text)
    },
    undo(file) {
      if (histories.get(file).length > 1) histories.get(file).pop()
      editor.type(file, textOf(file))
    },
    close(file) {
      histories.delete(file)
      editor.close(file)
    },
    save,
    'save all': () => edited().forEach(save),
  }

  const seen = { errors: 0, notes: 0, agreements: 0 }
  for (const [index, step] of [...stepsOver(versions, count), { action: 'save all' }].entries()) {
    const file = step.action === 'type' ? step.file : edited()[step.pick % edited().length]
    if (!file && step.action !== 'save all') continue
    actions[step.action](file, step.text)
    for (const name of saved.keys()) {
      if (textOf(name) === undefined) rmSync(join(mirror, name), { force: true })
      else writeFiles(mirror, { [name]: textOf(name) })
    }
    const [marks, findings] = await Promise.all([editor.marksVia(BYSTANDER), check()])
    const found = findings.map(({ severity, file = 'front.config.ts', line = 1, message }) => {
      return { severity, place: `${file}:${line}`, message }
    })
    // A check whose config does not load looks at nothing else.
    const hasNoConfig = found.some(({ message }) => message.startsWith('FC_CONFIG_INVALID'))
    const judged = marks.filter(
      ({ severity, message }) =>
        severity !== 'note' && !(hasNoConfig && /^FC_(TEMPLATE_SYNTAX|LOCALE_INVALID)/.test(message)),
    )
    const errors = judged.filter(({ severity }) => severity === 'error')
    const lineOf = ({ severity, place, message }) => `${severity} ${place} ${message}`
    const isAllSaved = edited().length === 0
    const actual = {
      untrue: errors.filter(
        ({ place }) => !found.some((one) => one.place === place && one.severity === 'error'),
      ),
      keepsBystander: marks.some(({ place }) => place === `${BYSTANDER}:1`),
      whenSaved: isAllSaved ? judged.map(lineOf).sort() : [],
    }
    const expected = {
      untrue: [],
      keepsBystander: true,
      whenSaved: isAllSaved ? found.map(lineOf).sort() : [],
    }
    const texts = Object.fromEntries(edited().map((name) => [name, textOf(name)]))
    const name = `seed ${SEED}, step ${index}: ${step.action} ${file ?? ''}`
    if (!t.strictSame(actual, expected, name, { found, unsaved: texts })) return
    seen.errors += errors.length - 1
    seen.notes += marks.length - judged.length
    seen.agreements += Number(isAllSaved)
  }
  t.ok(seen.errors > count / 4 && seen.agreements > 1, `it met ${JSON.stringify(seen)}`)
}

t.test('in commands, templates and messages', { timeout: 0 }, async (t) => {
  const mirror = newProject()
  const checker = await checkerIn(mirror)
  await play(t, RELOADED, runs(25, 400), mirror, async () => (await checker.run()).findings)
})

t.test(
  'in the config and its imports too, with a new process for each check',
  { ...long('TypeScript'), timeout: 0 },
  async (t) => {
    const mirror = newProject()
    const check = async () => JSON.parse((await cli(mirror, 'check', '--format', 'json')).stdout).findings
    const some = [
      'src/commands/ReportCommand.ts',
      'views/list.hbs',
      'views/partials/row.hbs',
      'front.access.json',
    ]
    const versions = { ...LOADED_ONCE, ...Object.fromEntries(some.map((file) => [file, RELOADED[file]])) }
    await play(t, versions, 16, mirror, check)
  },
)
