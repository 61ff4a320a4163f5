import NoteCommand from './NoteCommand.js'

export default class OnceCommand extends NoteCommand.with({ once: true }) {}
