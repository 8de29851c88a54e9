import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { threadId } from 'node:worker_threads'
import type { Disk, Facts, Kind } from './disk.js'

const kindOf = (of: fs.Stats | fs.Dirent): Kind =>
  of.isFile() ? 'file' : of.isDirectory() ? 'folder' : of.isSymbolicLink() ? 'link' : 'other'

const factsIn = (stats?: fs.Stats): Facts | undefined =>
  stats && {
    kind: kindOf(stats),
    size: stats.size,
    id: stats.ino,
    savedAt: stats.mtimeMs,
    changedAt: stats.ctimeMs,
  }

/** Writes beside `path` under a hidden name, and lets `place` give the finished file its own. */
function writeWhole<T>(
  path: string,
  content: string | Uint8Array,
  mode: number | undefined,
  place: (temporary: string) => T,
): T {
  fs.mkdirSync(dirname(path), { recursive: true })
  const temporary = join(dirname(path), `.${process.pid}-${threadId}.tmp`)
  try {
    fs.rmSync(temporary, { force: true })
    fs.writeFileSync(temporary, content, { mode, flush: true })
    return place(temporary)
  } finally {
    fs.rmSync(temporary, { force: true })
  }
}

let filled = 0

export const disk: Disk<Buffer> = {
  exists: (path) => fs.existsSync(path),
  factsOf: (path) => factsIn(fs.statSync(path, { throwIfNoEntry: false })),
  ownFactsOf: (path) => factsIn(fs.lstatSync(path, { throwIfNoEntry: false })),
  realPath: (path) => fs.realpathSync.native(path),
  names: (folder) => (fs.existsSync(folder) ? fs.readdirSync(folder) : []),
  entries: (folder) =>
    (fs.existsSync(folder) ? fs.readdirSync(folder, { withFileTypes: true }) : []).map((entry) => ({
      name: entry.name,
      kind: kindOf(entry),
    })),

  read: (path) => fs.readFileSync(path),
  parts: (path) => fs.createReadStream(path, { highWaterMark: 1 << 18 }),
  peek(path, look) {
    const file = fs.openSync(path, 'r')
    try {
      const { size } = fs.fstatSync(file)
      return look((offset, length) => {
        const bytes = Buffer.alloc(Math.max(0, Math.min(length, size - offset)))
        return bytes.subarray(0, bytes.length && fs.readSync(file, bytes, 0, bytes.length, offset))
      }, size)
    } finally {
      fs.closeSync(file)
    }
  },

  replace(path, content) {
    const old = fs.statSync(path, { throwIfNoEntry: false })
    writeWhole(path, content, old && old.mode & 0o777, (temporary) => fs.renameSync(temporary, path))
  },
  create(path, content, mode) {
    if (disk.ownFactsOf(path)) return false
    return writeWhole(path, content, mode, (temporary) => {
      try {
        fs.linkSync(temporary, path)
      } catch {
        if (disk.ownFactsOf(path)) return false
        // Not every file system has hard links.
        fs.renameSync(temporary, path)
      }
      return true
    })
  },
  async fill(path, parts, makeWay) {
    fs.mkdirSync(dirname(path), { recursive: true })
    const temporary = join(dirname(path), `.${process.pid}-${threadId}-${++filled}.tmp`)
    try {
      // Opened at once, or a stream that fails early could make the file after it has been removed.
      await pipeline(parts, fs.createWriteStream(temporary, { fd: fs.openSync(temporary, 'w') }))
      makeWay?.()
      fs.renameSync(temporary, path)
    } finally {
      fs.rmSync(temporary, { force: true })
    }
  },
  append: (path, text) => fs.appendFileSync(path, text),
  copy: (from, to) => fs.copyFileSync(from, to),
  move: (from, to) => fs.renameSync(from, to),
  remove: (path) => fs.rmSync(path, { force: true, recursive: true }),
  makeFolder: (path, mode) => void fs.mkdirSync(path, { recursive: true, mode }),
}
