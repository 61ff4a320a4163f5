import { and, desc, eq, getTableColumns, or, sql } from 'drizzle-orm'
import type { Database } from './database.js'
import { comments, staff, tickets } from './schema.js'

type Ticket = typeof tickets.$inferSelect
type NewTicket = typeof tickets.$inferInsert

const PAGE_SIZE = 10

export class Tickets {
  constructor(private readonly database: Database) {}

  find(id: number) {
    return this.withAssignee().where(eq(tickets.id, id)).get()
  }

  /** Finds the tickets that have each word of `q`. A page past the end is the last one. */
  async search({ q, status, page: asked }: { q: string; status?: NewTicket['status']; page: number }) {
    const words = q.normalize().split(/\s+/).filter(Boolean)
    const wanted = and(...words.map(hasWord), status && eq(tickets.status, status))
    const total = await this.database.db.$count(tickets, wanted)
    const pages = Math.max(1, Math.ceil(total / PAGE_SIZE))
    const page = Math.min(asked, pages)
    const rows = await this.withAssignee()
      .where(wanted)
      .orderBy(desc(tickets.id))
      .limit(PAGE_SIZE)
      .offset((page - 1) * PAGE_SIZE)
    return { rows, total, page, pages, previous: page - 1, next: page < pages ? page + 1 : 0 }
  }

  /** Resolves to the ticket's id. A mail that is delivered twice opens one ticket. */
  async open(ticket: NewTicket): Promise<number> {
    const [{ id }] = await this.database.write((db) =>
      db
        .insert(tickets)
        .values(ticket)
        .onConflictDoUpdate({ target: tickets.mailId, set: { mailId: ticket.mailId ?? null } })
        .returning(),
    )
    return id
  }

  /** Writes only `changes`. Resolves to false if one of those fields has changed since `ticket` was read. */
  async update(ticket: Ticket, changes: Partial<Ticket>): Promise<boolean> {
    const names = Object.keys(changes) as (keyof Ticket)[]
    if (names.length === 0) return true
    const isAsRead = and(
      eq(tickets.id, ticket.id),
      ...names.map((name) => sql`${tickets[name]} is ${ticket[name]}`),
    )
    const result = await this.database.write((db) => db.update(tickets).set(changes).where(isAsRead))
    return result.rowsAffected === 1
  }

  async addComment(comment: typeof comments.$inferInsert): Promise<void> {
    await this.database.write((db) => db.insert(comments).values(comment))
  }

  async deleteComment(id: number): Promise<void> {
    await this.database.write((db) => db.delete(comments).where(eq(comments.id, id)))
  }

  commentsOf(ticketId: number) {
    const { db } = this.database
    return db.select().from(comments).where(eq(comments.ticketId, ticketId)).orderBy(comments.id).all()
  }

  findComment(id: number) {
    return this.database.db.select().from(comments).where(eq(comments.id, id)).get()
  }

  async findAttachment(commentId: number) {
    const comment = await this.findComment(commentId)
    return comment?.fileKey ? { key: comment.fileKey, name: comment.fileName || 'attachment' } : undefined
  }

  private withAssignee() {
    return this.database.db
      .select({ ...getTableColumns(tickets), assignee: staff.name })
      .from(tickets)
      .leftJoin(staff, eq(staff.id, tickets.assigneeId))
  }
}

/** `#12` also finds the ticket of that number. */
function hasWord(word: string) {
  // SQLite's LIKE and lower() know the cases of A to Z only, so the pattern spells both out: *[üÜ][bB]*.
  const pattern = [...word].map((letter) => {
    const cases = [letter, letter.toLowerCase(), letter.toUpperCase()].filter((one) => [...one].length === 1)
    return new Set(cases).size > 1 || '*?['.includes(letter) ? `[${cases.join('')}]` : letter
  })
  const hasText = sql`${tickets.subject} || ' ' || ${tickets.customer} glob ${`*${pattern.join('')}*`}`
  return /^#\d{1,15}$/.test(word) ? or(eq(tickets.id, Number(word.slice(1))), hasText) : hasText
}
