import { FrontCommand } from 'front-command'
import { z } from 'zod'
import { bookId } from '../../bookshelf/book.js'

/** The base of the commands that are about one member. */
export abstract class MemberPage extends FrontCommand.with({
  input: z.object({ id: bookId }),
  load: ({ input, services }) => services.users.find(input.id),
}) {
  /** Admins who have changed their own account may no longer see the list. */
  protected backToList() {
    return this.redirect(this.record.id === this.user?.id ? 'Home' : 'admin/Members')
  }
}
