// Part of `npm run lint`: holds the source to the layout in docs/architecture.md. Dynamic imports and types count too.
import { readdirSync, readFileSync } from 'node:fs'
import { posix } from 'node:path'

/** Every folder of src/. Each may import only from those after it, so no two can import each other. */
const LAYERS = `
  . cli
  studio/app/hosted studio/app studio/app/inbox studio/app/pages studio/app/editor studio/app/text studio/app/edits studio/app/model
  studio/app/parts studio/offline studio/worker studio studio/calls studio/desk studio/desk/files
  host host/inbox host/authors host/readers
  import import/platforms
  import/sources import/generators import/sites import/tags
  import/convert
  upkeep/backup upkeep admin/inbox admin admin/release admin/kept admin/arrangements
  author author/preview author/site author/inbox author/look author/sync author/members author/content author/pictures
  reader/worker reader folder/inbox folder/look folder folder/render folder/hosted gateway http
  site/home site site/look site/stored site/blocks site/search site/timeline plan formats formats/disk formats/parts
  convert convert/rules post/render post/tags post/source post post/libraries
  swarm/delivery swarm/feeds swarm/store swarm/bee swarm/manifests swarm/chunks
  problems/plain problems base
`.match(/\S+/g)
const MAX_FILES = 20
/** One file for each command: part of cli/, and of any size. */
const COMMANDS = 'cli/commands'
/** Part of formats/, whose index lists them. */
const INBOX_FORMATS = 'formats/inbox'
const IMPORT = /(?:\bfrom|\bimport\(?|\brequire\()\s*['"`]((?:\.\.?\/|#(?=\w+\/))[^'"`]+)/g
const IMPURE = /'node:|\bDate\.now\b|\bnew Date\(\)|\bprocess\.|\basync\b/

const root = process.argv[2] ?? 'src'
const files = readdirSync(root, { recursive: true })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => /\.tsx?$/.test(path))
const layerOf = (path) => posix.dirname(path).replace(COMMANDS, 'cli').replace(INBOX_FORMATS, 'formats')
/** A seam's interface and its two sides count as one file. */
const seamOf = (path) => path.replace(/\.(?:node|browser)\.ts$/, '.ts')
const faults = []

for (const folder of new Set(files.map(posix.dirname))) {
  if (folder === COMMANDS) continue
  const count = new Set(files.filter((file) => posix.dirname(file) === folder).map(seamOf)).size
  if (!LAYERS.includes(folder) && folder !== INBOX_FORMATS)
    faults.push(`${folder}/ has no place. Add it to LAYERS in scripts/check-layers.js.`)
  if (count > MAX_FILES) faults.push(`${folder}/ has ${count} files, over ${MAX_FILES}. Split it by role.`)
}
for (const file of files) {
  const text = readFileSync(`${root}/${file}`, 'utf8')
  if (layerOf(file) === 'plan' && IMPURE.test(text))
    faults.push(`${file} reaches for the machine or the clock. Have author/look/ put that fact in the view.`)
  for (const [, path] of text.matchAll(IMPORT)) {
    const target = layerOf(path[0] === '#' ? path.slice(1) : posix.join(posix.dirname(file), path))
    if (LAYERS.indexOf(target) < LAYERS.indexOf(layerOf(file)))
      faults.push(`${file} imports from ${target}/, which is above it. Move what they share down.`)
  }
}

for (const fault of faults) console.error(`${root}/${fault}`)
process.exitCode = faults.length > 0 ? 1 : 0
