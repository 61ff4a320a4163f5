import { parseArgs } from 'node:util'
import { Database } from '../database/database.js'
import { Shelf } from '../shelf.js'
import { Users } from '../users.js'
import { addUser, printToken, revokeTokens, setPassword } from './accounts.js'
import { exportFile, importFile } from './catalogue.js'
import { english } from './english.js'

const USAGE = `Usage: npm run shelf -- SUBCOMMAND

  import FILE                       add the books of a CSV or .xlsx file, in one transaction
    --dry-run                       show what it would do, and change nothing
    --column FIELD=HEADING          where a field is: a heading, a number or none. The fields are title, author,
                                    price, year, isbn, subtitle, givenName and particle
    --sheet NAME                    the workbook's sheet
    --header-row NUMBER             the row that has the headings
    --encoding NAME                 such as windows-1251 or shift_jis
    --no-header                     the first row is a book
  export [FILE] [--format csv|pdf]  write all books to FILE, or to standard output
  user add NAME [--admin]           add a user; the password comes from standard input
  user password NAME                set a password, in the same way
  token NAME                        print a new API token for the user
  token NAME --revoke               end all of the user's tokens

DATABASE_URL names the database (default: sqlite:data/bookshelf.db).`

function taskFor(args: string[]): ((database: Database) => Promise<void>) | undefined {
  const options = {
    admin: { type: 'boolean' },
    revoke: { type: 'boolean' },
    format: { type: 'string' },
    'dry-run': { type: 'boolean' },
    column: { type: 'string', multiple: true },
    encoding: { type: 'string' },
    sheet: { type: 'string' },
    'header-row': { type: 'string' },
    'no-header': { type: 'boolean' },
  } as const
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true })
  const [subcommand, first, second, extra] = positionals
  if (subcommand === 'user' && second && !extra) {
    if (first === 'add') return (database) => addUser(new Users(database), second, values.admin ?? false)
    if (first === 'password') return (database) => setPassword(new Users(database), second)
  }
  if (second) return undefined
  if (subcommand === 'export') return (database) => exportFile(new Shelf(database), first, values.format)
  if (subcommand === 'import' && first) return (database) => importFile(database, first, values)
  if (subcommand === 'token' && first) {
    return (database) => (values.revoke ? revokeTokens : printToken)(new Users(database), first)
  }
  return undefined
}

async function main(args: string[]): Promise<void> {
  if (args.includes('--help') || args.includes('-h')) return console.log(USAGE)
  const task = taskFor(args)
  if (!task) throw new Error(USAGE)
  const database = await Database.open()
  await task(database).finally(() => database.close())
}

await main(process.argv.slice(2)).catch((error: NodeJS.ErrnoException) => {
  // A reader such as `head` has had enough.
  if (error.code === 'EPIPE') return
  console.error(english(error.message))
  process.exitCode = 1
})
