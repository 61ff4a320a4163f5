import { index, integer, sqliteTable, text } from 'drizzle-orm/sqlite-core'

export const STATUSES = ['open', 'waiting', 'closed'] as const

const id = () => integer().primaryKey({ autoIncrement: true })
const createdAt = () =>
  integer({ mode: 'timestamp' })
    .notNull()
    .$defaultFn(() => new Date())

export const staff = sqliteTable('staff', {
  id: id(),
  name: text().notNull().unique(),
  passwordHash: text().notNull(),
  email: text(),
})

export const tickets = sqliteTable('tickets', {
  id: id(),
  subject: text().notNull(),
  customer: text().notNull(),
  description: text().notNull(),
  status: text({ enum: STATUSES }).notNull().default('open'),
  assigneeId: integer().references(() => staff.id),
  mailId: text().unique(),
  createdAt: createdAt(),
})

export const comments = sqliteTable(
  'comments',
  {
    id: id(),
    ticketId: integer()
      .notNull()
      .references(() => tickets.id),
    author: text().notNull(),
    text: text().notNull(),
    fileKey: text(),
    fileName: text(),
    createdAt: createdAt(),
  },
  (table) => [index('comments_of_ticket').on(table.ticketId)],
)
