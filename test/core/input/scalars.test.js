import t from 'tap'
import { looksGrouped, parseBoolean, parseDate, parseNumber } from '../../../dist/core/input/scalars.js'

t.test('booleans', async (t) => {
  for (const [value, texts] of [
    [true, ['true', 'on', 'yes', '1', ' TRUE ']],
    [false, ['false', 'off', 'no', '0', 'Off']],
    [undefined, ['', '2', 'y', 'null', 'constructor']],
  ])
    for (const text of texts) t.equal(parseBoolean(text), value, JSON.stringify(text))
})

t.test('numbers, in a language with a decimal point and in one with a decimal comma', async (t) => {
  for (const [text, withPoint, withComma] of [
    [' 9.99 ', 9.99, 9.99],
    ['+5', 5, 5],
    ['-.5', -0.5, -0.5],
    ['1e3', 1000, 1000],
    ['007', 7, 7],
    ['9,99', undefined, 9.99],
    ['0,125', undefined, 0.125],
    ['1,234.5', 1234.5, 1234.5],
    ['1,234,567', 1234567, 1234567],
    ['1.234,5', undefined, 1234.5],
    ['1.234.567', undefined, 1234567],
    ['9007199254740992', 2 ** 53, 2 ** 53],
  ])
    t.strictSame(
      [parseNumber(text, () => false), parseNumber(text, () => true)],
      [withPoint, withComma],
      text,
    )
})

t.test('what is not surely a number is none', async (t) => {
  const wouldBeRounded = '9007199254740993'
  for (const text of ['', '-', '12px', '0x10', '1_000', 'NaN', 'Infinity', '1e999', '1,234', wouldBeRounded])
    t.equal(
      parseNumber(text, () => true),
      undefined,
      JSON.stringify(text),
    )
})

t.test('three digits after one mark may be a group or a fraction', async (t) => {
  for (const text of ['1,234', '1.234', '-999,000']) t.equal(looksGrouped(text), true, text)
  for (const text of ['0.125', '1234.567', '1,23', '1,2345']) t.equal(looksGrouped(text), false, text)
})

t.test('a date is in UTC unless it has an offset', async (t) => {
  for (const [text, instant] of [
    ['2025-05-21', '2025-05-21T00:00:00.000Z'],
    ['2025/5/1', '2025-05-01T00:00:00.000Z'],
    ['2024-02-29', '2024-02-29T00:00:00.000Z'],
    ['0099-01-01', '0099-01-01T00:00:00.000Z'],
    ['2025-05-21 12:30', '2025-05-21T12:30:00.000Z'],
    ['2025-05-21t12:30:15.25z', '2025-05-21T12:30:15.250Z'],
    ['2025-05-21T00:30+02:00', '2025-05-20T22:30:00.000Z'],
    ['2025-05-21T23:30-0130', '2025-05-22T01:00:00.000Z'],
  ])
    t.equal(parseDate(text)?.toISOString(), instant, text)
})

t.test('a day that does not exist, or that could be two days, is no date', async (t) => {
  for (const text of ['', '2025-02-29', '2025-04-31', '2025-13-01', '2025-05-21T25:00', '05/06/2025', '2025'])
    t.equal(parseDate(text), undefined, JSON.stringify(text))
})
