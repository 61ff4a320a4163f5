import { count, desc, eq } from 'drizzle-orm'
import { LRUCache } from 'lru-cache'
import type { Database } from './database.js'
import { staff, tickets } from './schema.js'

type Workload = { assignee: string | null; tickets: number }[]

export class Reports {
  // It holds promises, so that requests which come during a count share that count.
  private readonly cache = new LRUCache<string, Promise<Workload>>({ max: 10, ttl: 60_000 })

  constructor(private readonly database: Database) {}

  workload(): Promise<Workload> {
    const cached = this.cache.get('workload')
    if (cached) return cached
    const counting = this.count()
    this.cache.set('workload', counting)
    counting.catch(() => this.cache.delete('workload'))
    return counting
  }

  evict(): void {
    this.cache.clear()
  }

  /** This reads every ticket. */
  private count(): Promise<Workload> {
    return this.database.db
      .select({ assignee: staff.name, tickets: count() })
      .from(tickets)
      .leftJoin(staff, eq(staff.id, tickets.assigneeId))
      .where(eq(tickets.status, 'open'))
      .groupBy(staff.id)
      .orderBy(desc(count()))
      .all()
  }
}
