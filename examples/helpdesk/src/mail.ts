import { setImmediate } from 'node:timers/promises'
import type { ServiceTools } from 'front-command'
import { LRUCache } from 'lru-cache'
import { createTransport } from 'nodemailer'
import { type Member, passwordVersion } from './staff.js'

const MAX_RESETS_AN_HOUR = 3

export class Mail {
  private readonly sending = new Set<Promise<void>>()
  private readonly resets = new LRUCache<number, number>({ max: 10_000, ttl: 3_600_000, noUpdateTTL: true })

  constructor(
    private readonly tools: ServiceTools,
    private readonly smtpUrl: string | undefined,
    private readonly from: string,
  ) {}

  /** Nobody waits for it, so neither the time nor a failure tells a visitor which names exist. */
  sendResetLater(member: Member): void {
    // The command's rate limit counts senders. This one keeps many senders from flooding one mailbox.
    const count = (this.resets.get(member.id) ?? 0) + 1
    this.resets.set(member.id, count)
    if (count > MAX_RESETS_AN_HOUR) return
    const sent = setImmediate()
      .then(() => this.sendReset(member))
      .catch((err: unknown) => this.tools.log.error({ err, member: member.id }, 'A mail could not be sent.'))
      .finally(() => this.sending.delete(sent))
    this.sending.add(sent)
  }

  private async sendReset(member: Member): Promise<void> {
    const model = { name: member.name, id: member.id, version: passwordVersion(member) }
    const text = await this.tools.render('mail/reset.txt', model)
    if (!this.smtpUrl) return console.log(`No SMTP_URL is set, so here is the mail:\n\n${text}`)
    if (!member.email) throw new Error(`${member.name} has no e-mail address.`)
    const subject = 'Choose a new password for the helpdesk'
    await createTransport(this.smtpUrl).sendMail({ from: this.from, to: member.email, subject, text })
  }

  /** A shutdown waits for the mails that are on their way. */
  async close(): Promise<void> {
    await Promise.all(this.sending)
  }
}
