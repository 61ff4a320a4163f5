import { FrontCommand } from 'front-command'
import { z } from 'zod'

export const Titled = FrontCommand.with({ input: z.object({ title: z.string().min(1).max(200) }) })
