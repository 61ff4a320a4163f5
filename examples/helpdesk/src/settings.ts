import { existsSync } from 'node:fs'
import { z } from 'zod'

// A variable that the environment already has wins over the file's.
if (existsSync('.env')) process.loadEnvFile('.env')

const schema = z.object({
  DATABASE_FILE: z.string().min(1).default('data/helpdesk.db'),
  ATTACHMENTS: z.string().min(1).default('data/attachments'),
  WEBHOOK_SECRET: z.string().min(16).optional(),
})

const parsed = schema.safeParse(process.env)
if (!parsed.success) throw new Error(`The settings are not valid.\n${z.prettifyError(parsed.error)}`)

export const settings = parsed.data
