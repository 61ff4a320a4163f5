import { z } from 'zod'

export const subject = z.string().trim().min(1).max(200)
export const customer = z.email()
export const description = z.string().trim().max(20_000)
