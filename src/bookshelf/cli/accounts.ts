import { createInterface } from 'node:readline'
import { randomPassword } from '../passwords.js'
import { MIN_PASSWORD, USER_NAME, type Users } from '../users.js'

const noSuchUser = (name: string) =>
  new Error(`There is no user "${name}". Add one with: npm run shelf -- user add NAME`)

export async function addUser(users: Users, name: string, isAdmin: boolean): Promise<void> {
  if (!USER_NAME.test(name)) throw new Error('A name has up to 64 letters, digits and . _ @ -')
  const { password, notice } = await askPassword()
  const role = isAdmin || name.toLowerCase() === 'admin' ? 'admin' : 'member'
  if (!(await users.add(name, password, role))) {
    throw new Error(`The user "${name}" exists. Nothing was changed.`)
  }
  console.log(`Added the ${role} ${name}.${notice}`)
}

export async function setPassword(users: Users, name: string): Promise<void> {
  const { password, notice } = await askPassword()
  // Before the first start there is no admin yet.
  const isSet =
    (await users.setPassword(name, password)) ||
    (name === 'admin' && (await users.add(name, password, 'admin')))
  if (!isSet) throw noSuchUser(name)
  console.log(
    `Set the password of ${name}, and ended their sessions. API tokens stay until revoked.${notice}`,
  )
}

export async function printToken(users: Users, name: string): Promise<void> {
  if (name === 'admin') await users.createFirstAdmin(console.error)
  const token = await users.createToken(name)
  if (!token) throw noSuchUser(name)
  console.log(token)
}

export async function revokeTokens(users: Users, name: string): Promise<void> {
  const count = await users.revokeTokens(name)
  if (count === undefined) throw noSuchUser(name)
  console.log(`Revoked the tokens of ${name}: ${count}.`)
}

/** From standard input, never from an argument, which other users of the machine could see. */
async function askPassword(): Promise<{ password: string; notice: string }> {
  const { stdin, stderr } = process
  if (stdin.isTTY) stderr.write('Password (leave empty for a random one): ')
  // A terminal with no output stream shows nothing of what is typed.
  const lines = createInterface({ input: stdin, terminal: stdin.isTTY }).on('SIGINT', () => process.exit(130))
  const typed = await new Promise<string>((resolve) =>
    lines.once('line', resolve).once('close', () => resolve('')),
  )
  lines.close()
  if (stdin.isTTY) stderr.write('\n')
  if (typed && typed.length < MIN_PASSWORD) {
    throw new Error(`A password needs at least ${MIN_PASSWORD} characters.`)
  }
  const password = typed || randomPassword()
  return { password, notice: typed ? '' : ` Password: ${password}` }
}
