import { FrontCommand } from 'front-command'
import type { Progress } from '../../bookshelf/import/import-books.js'

export default class ImportProgressCommand extends FrontCommand.with({
  summary: "How far this session's import is",
}) {
  async process() {
    const progress = this.services.imports.get(this.user?.id) ?? (await this.session.get<Progress>('import'))
    return this.json(progress ? { done: progress.done, text: this.t('import.progress', progress) } : {})
  }
}
