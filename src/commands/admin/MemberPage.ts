import { FrontCommand, HttpError } from 'front-command'
import { z } from 'zod'
import { bookId } from '../../bookshelf/book.js'
import { roleOptions } from '../../bookshelf/users.js'

/** The base of the commands that are about one member. */
export abstract class MemberPage extends FrontCommand.with({ input: z.object({ id: bookId }) }) {
  protected async member() {
    const member = await this.services.users.find(this.input.id)
    if (!member) throw new HttpError(404, 'error.noMember')
    return member
  }

  async formModel() {
    return { ...(await this.member()), roles: roleOptions(this) }
  }

  /** Admins who have changed their own account may no longer see the list. */
  protected backToList() {
    return this.redirect(this.input.id === this.user?.id ? 'Home' : 'admin/Members')
  }
}
