import { createServices } from './services.js'
import { settings } from './settings.js'

const name = process.argv[2]?.trim()
if (!name) throw new Error('Give a name: npm run add-staff -- ann')

const { staff, connection } = await createServices(settings)
console.log(`The password of ${name} is ${await staff.add(name)}`)
connection.close()
