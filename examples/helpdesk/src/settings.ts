import { randomBytes } from 'node:crypto'
import { existsSync } from 'node:fs'
import { z } from 'zod'

// A variable that the environment already has wins over the file's.
if (existsSync('.env')) process.loadEnvFile('.env')

const schema = z.object({
  DATABASE_FILE: z.string().min(1).default('data/helpdesk.db'),
  ATTACHMENTS: z.string().min(1).default('data/attachments'),
  WEBHOOK_SECRET: z.string().min(16).optional(),
  ORIGIN: z.string().default(`http://127.0.0.1:${process.env.PORT ?? 8080}`),
  // Without one, a link that was mailed works until the next start, as a session does.
  SECRET: z.string().default(randomBytes(32).toString('base64url')),
  SMTP_URL: z.url({ protocol: /^smtps?$/ }).optional(),
  MAIL_FROM: z.string().min(1).default('helpdesk@localhost'),
})

const parsed = schema.safeParse(process.env)
if (!parsed.success) throw new Error(`The settings are not valid.\n${z.prettifyError(parsed.error)}`)

export const settings = parsed.data
export type Settings = typeof settings
