import { posix } from 'node:path'
import { loadTypeScript } from '../../../check/compiler/program.js'
import { placeIn } from '../workspace.js'
import { filesOfApplication } from './leftovers.js'
import { type Plan, shownPlace } from './plan.js'

const EXTENSION = /\.[cm]?[jt]sx?$/
const stemOf = (path: string) => path.replace(EXTENSION, '')

/** Moves a file, and corrects the imports of it, those of tests too, and its own. */
export async function moveModule(plan: Plan, file: string, newFile: string): Promise<void> {
  const { workspace } = plan
  const ts = loadTypeScript(workspace.root)
  const modules = (await filesOfApplication(plan)).filter((name) => EXTENSION.test(name))
  const before = plan.replacements
  const staysInFolder = posix.dirname(file) === posix.dirname(newFile)

  for (const importer of new Set([file, ...modules])) {
    const document = await workspace.documentOf(importer)
    const source = document.getText()
    if (
      importer === file &&
      !staysInFolder &&
      /import\.meta\.(url|dirname|filename)|__dirname/.test(source)
    ) {
      plan.refuse(`${file} finds other files by its own place, which would change.`)
    }
    for (const { fileName: specifier, pos } of ts.preProcessFile(source, true, true).importedFiles) {
      const place = placeIn(importer, document, source.indexOf(specifier, pos), specifier.length)
      const target = posix.join(posix.dirname(importer), specifier)
      const extension = EXTENSION.exec(specifier)?.[0] ?? ''
      if (!specifier.startsWith('.')) {
        // An alias, such as #commands/ShowBookCommand.js.
        const way = stemOf(specifier).replace(/^[^/]*\//, '')
        if (!specifier.includes('/') || !`/${stemOf(file)}`.endsWith(`/${way}`)) continue
        if (!staysInFolder) plan.refuse(`${shownPlace(place)} imports it through an alias.`)
        plan.replace(place, `${posix.dirname(specifier)}/${posix.basename(stemOf(newFile))}${extension}`)
      } else if (stemOf(target) === stemOf(file)) {
        plan.replace(place, specifierFor(stemOf(newFile) + extension, importer))
      } else if (importer === file && !staysInFolder) {
        plan.replace(place, specifierFor(target, newFile))
      }
    }
  }
  plan.move(file, newFile, plan.replacements > before)
}

function specifierFor(target: string, importer: string): string {
  const way = posix.relative(posix.dirname(importer), target)
  return way.startsWith('../') ? way : `./${way}`
}
