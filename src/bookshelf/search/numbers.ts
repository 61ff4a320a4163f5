/** People type `slaughterhouse 5` and `seven habits`. What this makes of a title is stored, so a change needs a migration. */

const counted = (names: string, first: number, step = 1) =>
  names.split(/\s+/).map((name, at): [string, number] => [name, first + at * step])

const ORDINALS = new Map(
  counted('first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth', 1),
)
const VALUES = new Map([
  ...counted('zero one two three four five six seven eight nine ten eleven twelve', 0),
  ...counted('thirteen fourteen fifteen sixteen seventeen eighteen nineteen', 13),
  ...counted('twenty thirty forty fifty sixty seventy eighty ninety hundred', 20, 10),
  ...counted('thousand', 1000),
  ...counted('ii iii iv v vi vii viii ix', 2),
  ...ORDINALS,
])
const NAME = `(?:${[...VALUES.keys()].join('|')})`
const NUMBER = new RegExp(`\\b${NAME}(?:(?:[ -]|(?<=hundred|thousand) and )${NAME})*\\b`, 'gi')

/** "One Hundred Years" becomes "100 Years", "Twelfth Night" "12th Night", and "Henry V" "Henry 5". */
export const inDigits = (text: string) => text.replace(NUMBER, digitsOf)

function digitsOf(number: string): string {
  const names = number.toLowerCase().split(/ and |[ -]/)
  let before = ''
  let sum = 0
  for (const name of names) {
    const value = VALUES.get(name) ?? 0
    if (value >= 100) sum += (sum % 1000 || 1) * value - (sum % 1000)
    else if (sum % 100 === 0 || (value < 10 && sum % 10 === 0)) sum += value
    // "Nineteen Eighty-Four" is two numbers side by side.
    else [before, sum] = [before + sum, value]
  }
  return before + sum + (ORDINALS.has(names.at(-1) ?? '') ? number.slice(-2) : '')
}
