// Part of `npm run lint`. The engine is all that a browser's worker imports, types included. None of it may need Node.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { posix } from 'node:path'

const IMPORT = /(?:\bfrom|\bimport\(?)\s*['"]([^'"\s]+)['"]/g
const NODE_ONLY = /^(?:node:|(?:lmdb|sharp|ws|hono|@hono|@ethersphere)\b)/
const NODE_GLOBAL = /\b(?:Buffer|NodeJS|setImmediate)\b|\bprocess\./
const COMMENT = /\/\*\*?\s[\s\S]*?\*\/|^\s*\/\/.*/gm

const root = process.argv[2] ?? 'src'
const entries = readdirSync(root, { recursive: true })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => /\.browser\.ts$|^(?:studio|reader)\/worker\/.*\.ts$/.test(path))
/** Each file, with the one that first led to it. */
const engine = new Map(entries.map((entry) => [entry, undefined]))
const faults = []

for (const [file, importer] of engine) {
  const text = readFileSync(`${root}/${file}`, 'utf8').replace(COMMENT, '')
  const needs = new Set(NODE_GLOBAL.exec(text) ?? [])
  for (const [, name] of text.matchAll(IMPORT)) {
    const own = name[0] === '.' && posix.join(posix.dirname(file), name).replace(/\.js$/, '.ts')
    const target = name[0] === '#' ? `${name.slice(1)}.browser.ts` : own
    if (NODE_ONLY.test(name) || name.endsWith('.node.js')) needs.add(name)
    else if (/\.ts$/.test(target) && existsSync(`${root}/${target}`) && !engine.has(target))
      engine.set(target, file)
  }
  if (needs.size > 0)
    faults.push(
      `${file} runs in a browser${importer ? ` (through ${importer})` : ''}, and uses ${[...needs].join(', ')}. Use a seam.`,
    )
}

for (const fault of faults.sort()) console.error(`${root}/${fault}`)
process.exitCode = faults.length > 0 ? 1 : 0
