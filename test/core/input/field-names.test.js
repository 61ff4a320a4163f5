import fc from 'fast-check'
import t from 'tap'
import { canonicalName, joinName, splitName } from '../../../dist/core/input/field-names.js'

t.test('a name is split into keys', async (t) => {
  for (const [name, keys] of [
    ['title', ['title']],
    ['user.name', ['user', 'name']],
    ['user[name]', ['user', 'name']],
    ['items[0].tags[12]', ['items', '0', 'tags', '12']],
    ['tags[]', ['tags', '']],
    ["map['a.b']", ['map', 'a.b']],
    ['map["a]b"]', ['map', 'a]b']],
    ["map['it\\'s']", ['map', "it's"]],
    ['año.día de pago', ['año', 'día de pago']],
  ])
    t.strictSame(splitName(name), keys, name)
})

t.test('a name that breaks the syntax is one key', async (t) => {
  for (const name of ['', '.a', '[0]', 'a.', 'a..b', 'a[', 'a[0]b', 'a[[0]]', 'a.b]'])
    t.strictSame(splitName(name), [name], JSON.stringify(name))
})

t.test('each field has one spelling, by which an error finds its input', async (t) => {
  for (const [name, canonical] of [
    ['user[name]', 'user.name'],
    ['user["name"]', 'user.name'],
    ['items.0.name', 'items[0].name'],
    ['tags[]', 'tags'],
    ['map["a.b"]', "map['a.b']"],
  ])
    t.equal(canonicalName(name), canonical, name)
})

t.test('any keys below a field come back from their name', async (t) => {
  const key = fc.string({ unit: fc.constantFrom(...'a0.[]\'"\\ \né'), maxLength: 6 })
  const keysOfField = fc.array(key, { maxLength: 4 }).map((keys) => ['field', ...keys])
  const samples = fc.sample(keysOfField, { seed: 1, numRuns: 2000 })
  t.strictSame(
    samples.filter((keys) => JSON.stringify(splitName(joinName(keys))) !== JSON.stringify(keys)),
    [],
  )
})
