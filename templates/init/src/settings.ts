import { existsSync } from 'node:fs'
import { z } from 'zod'

// A variable that the environment already has wins over the file's.
if (existsSync('.env')) process.loadEnvFile('.env')

const schema = z.object({
  SITE_NAME: z.string().trim().min(1).default('Bookshelf'),
  CURRENCY: z
    .string()
    .regex(/^[A-Z]{3}$/, 'Expected a code such as USD or EUR')
    .default('USD'),
  SECRET: z.string().optional(),
})

const parsed = schema.safeParse(process.env)
if (!parsed.success) throw new Error(`The settings are not valid.\n${z.prettifyError(parsed.error)}`)

export const settings = parsed.data
