// Makes folders behave as on macOS and Windows, where any spelling of a name reaches the same file.
import fs from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'

const CALLS = {
  1: 'statSync lstatSync existsSync readFileSync writeFileSync readdirSync rmSync mkdirSync openSync createReadStream createWriteStream',
  2: 'renameSync linkSync copyFileSync',
}
const real = { ...fs }
const fold = (name) => name.normalize().toLowerCase()
/** By folder: whether it stores names in NFD, as HFS+ does. APFS keeps them as they were given. */
const roots = new Map()

function onDisk(path, { keepsName = false } = {}) {
  const root = typeof path === 'string' && [...roots.keys()].find((dir) => path.startsWith(`${dir}/`))
  if (!root) return path
  const parts = path.slice(root.length + 1).split('/')
  return parts.reduce((dir, given, i) => {
    const name = roots.get(root) ? given.normalize('NFD') : given
    const isNamed = real.existsSync(`${dir}/${name}`) || (keepsName && i === parts.length - 1)
    const names =
      !isNamed && real.statSync(dir, { throwIfNoEntry: false })?.isDirectory() ? real.readdirSync(dir) : []
    return `${dir}/${names.find((each) => fold(each) === fold(name)) ?? name}`
  }, root)
}

function install() {
  for (const name of CALLS[1].split(' ')) fs[name] = (path, ...rest) => real[name](onDisk(path), ...rest)
  for (const name of CALLS[2].split(' '))
    fs[name] = (from, to, ...rest) =>
      // Renaming a file to another spelling of its own name changes the spelling.
      real[name](
        onDisk(from),
        onDisk(to, { keepsName: name === 'renameSync' && onDisk(from) === onDisk(to) }),
        ...rest,
      )
  syncBuiltinESMExports()
}

/** For commands that run inside the test's process. Returns the function that ends it. */
export function foldNames(dir, { decomposes = false } = {}) {
  if (roots.size === 0) install()
  roots.set(dir, decomposes)
  return () => {
    roots.delete(dir)
    if (roots.size > 0) return
    for (const name of Object.values(CALLS).join(' ').split(' ')) fs[name] = real[name]
    syncBuiltinESMExports()
  }
}
