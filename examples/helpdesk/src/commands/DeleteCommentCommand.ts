import { FrontCommand } from 'front-command'
import { z } from 'zod'

export default class DeleteCommentCommand extends FrontCommand.with({
  path: 'POST /comments/:id/delete',
  access: 'user',
  fragment: 'notice',
  input: z.object({ id: z.int() }),
  load: ({ input, services }) => services.tickets.findComment(input.id),
  allow: ({ user, record }) => record.author === user.name,
}) {
  async process() {
    const { id, ticketId, fileKey } = this.record
    await this.services.tickets.deleteComment(id)
    try {
      if (fileKey) await this.services.files.delete(fileKey)
    } catch (err) {
      this.log.warn({ err, fileKey }, 'The file of a deleted comment was left behind.')
    }
    // htmx takes only the comment off the page, so that one which is being typed stays.
    if (this.request.headers['hx-request']) return this.forward('comment-deleted')
    this.flash('notice', 'The comment was deleted.')
    return this.redirect('Ticket', { id: ticketId })
  }
}
