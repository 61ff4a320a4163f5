import { count, desc, eq } from 'drizzle-orm'
import { LRUCache } from 'lru-cache'
import type { Database } from './database.js'
import { staff, type STATUSES, tickets } from './schema.js'

type Status = (typeof STATUSES)[number]
type Workload = { assignee: string | null; tickets: number }[]

export class Reports {
  // It holds promises, so that requests which come during a count share that count.
  private readonly cache = new LRUCache<Status, Promise<Workload>>({ max: 10, ttl: 60_000 })

  constructor(private readonly db: Database) {}

  workload(status: Status): Promise<Workload> {
    const cached = this.cache.get(status)
    if (cached) return cached
    const counting = this.count(status)
    this.cache.set(status, counting)
    counting.catch(() => this.cache.delete(status))
    return counting
  }

  evict(): void {
    this.cache.clear()
  }

  /** This reads every ticket. */
  private count(status: Status): Promise<Workload> {
    return this.db
      .select({ assignee: staff.name, tickets: count() })
      .from(tickets)
      .leftJoin(staff, eq(staff.id, tickets.assigneeId))
      .where(eq(tickets.status, status))
      .groupBy(staff.id)
      .orderBy(desc(count()))
      .all()
  }
}
