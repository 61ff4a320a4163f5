/** Follows a Dockerfile without Docker: in a folder, on this Node.js, and as this user. */
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import picomatch from 'picomatch'
import { emptyFolder } from './folder.js'
import { run } from './programs.js'

/** Resolves to the working folder, the variables and the command of the image. An unknown instruction throws. */
export async function buildImage(context) {
  const stages = new Map()
  let root, image
  const needsDocker = () => {}
  const instructions = {
    FROM(base) {
      root = emptyFolder()
      image = { cwd: root, env: {}, command: undefined }
      stages.set(base.split(' AS ')[1], root)
    },
    USER: needsDocker,
    EXPOSE: needsDocker,
    VOLUME: (path) => (image.volume = join(root, path)),
    WORKDIR: (path) => mkdirSync((image.cwd = join(root, path)), { recursive: true }),
    ENV: (pairs) =>
      Object.assign(image.env, Object.fromEntries(pairs.split(' ').map((pair) => pair.split('=')))),
    COPY(paths) {
      const sources = paths.split(' ')
      const target = join(image.cwd, sources.pop())
      if (!sources[0].startsWith('--from=')) return copy(context, sources, target)
      const stage = stages.get(sources.shift().slice('--from='.length))
      for (const source of sources) {
        cpSync(join(stage, source), target, { recursive: true, verbatimSymlinks: true })
      }
    },
    CMD: (list) => (image.command = JSON.parse(list)),
    async RUN(script) {
      const { code, output } = await run('sh', ['-c', script], image)
      if (code !== 0) throw new Error(`RUN ${script}: ${output}`)
    },
  }
  for (const line of readFileSync(join(context, 'Dockerfile'), 'utf8').split('\n')) {
    if (line === '' || line.startsWith('#')) continue
    const [name, rest] = line.split(/ (.*)/)
    if (!instructions[name]) throw new Error(`This instruction cannot be followed without Docker: ${line}`)
    await instructions[name](rest)
  }
  return image
}

/** Of a folder, COPY takes the content. */
function copy(context, patterns, target) {
  for (const pattern of patterns) {
    const names = readdirSync(context).filter((name) => picomatch.isMatch(name, pattern))
    if (names.length === 0) throw new Error(`COPY finds no ${pattern}.`)
    for (const name of names) {
      const source = join(context, name)
      cpSync(source, statSync(source).isDirectory() ? target : join(target, name), { recursive: true })
    }
  }
}
