import { and, desc, eq, getTableColumns, sql } from 'drizzle-orm'
import type { Database } from './database.js'
import { comments, staff, tickets } from './schema.js'

type NewTicket = typeof tickets.$inferInsert

const PAGE_SIZE = 10

export class Tickets {
  constructor(
    private readonly db: Database,
    private readonly onChange: () => void,
  ) {}

  find(id: number) {
    return this.withAssignee().where(eq(tickets.id, id)).get()
  }

  async search({ q, status, page }: { q: string; status?: NewTicket['status']; page: number }) {
    // Unlike LIKE, instr() takes % and _ as the letters that they are.
    const hasText = sql`instr(lower(${tickets.subject} || ' ' || ${tickets.customer}), lower(${q}))`
    const wanted = and(hasText, status && eq(tickets.status, status))
    const total = await this.db.$count(tickets, wanted)
    const rows = await this.withAssignee()
      .where(wanted)
      .orderBy(desc(tickets.id))
      .limit(PAGE_SIZE)
      .offset((page - 1) * PAGE_SIZE)
    return { rows, total, previous: page - 1, next: page * PAGE_SIZE < total ? page + 1 : 0 }
  }

  /** Resolves to the ticket's id. A mail that is delivered twice opens one ticket. */
  async open(ticket: NewTicket): Promise<number> {
    const [{ id }] = await this.db
      .insert(tickets)
      .values(ticket)
      .onConflictDoUpdate({ target: tickets.mailId, set: { mailId: ticket.mailId ?? null } })
      .returning()
    this.onChange()
    return id
  }

  async update(id: number, changes: Partial<NewTicket>): Promise<void> {
    await this.db.update(tickets).set(changes).where(eq(tickets.id, id))
    this.onChange()
  }

  async addComment(comment: typeof comments.$inferInsert): Promise<void> {
    await this.db.insert(comments).values(comment)
  }

  commentsOf(ticketId: number) {
    return this.db.select().from(comments).where(eq(comments.ticketId, ticketId)).orderBy(comments.id).all()
  }

  async findAttachment(commentId: number) {
    const comment = await this.db.select().from(comments).where(eq(comments.id, commentId)).get()
    return comment?.fileKey ? { key: comment.fileKey, name: comment.fileName || 'attachment' } : undefined
  }

  private withAssignee() {
    return this.db
      .select({ ...getTableColumns(tickets), assignee: staff.name })
      .from(tickets)
      .leftJoin(staff, eq(staff.id, tickets.assigneeId))
  }
}
