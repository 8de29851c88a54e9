/*
 * LMDB maps its file into memory and believes what it finds, so damage kills the process that reads it. An index that
 * has changed since Waggle last let go of it is therefore read through by a child process first.
 */
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { CHUNKS_FILE, INDEX_FILE, UPDATES_FILE } from './store-format.js'

const require = createRequire(import.meta.url)
const STAMP_FILE = 'index.stamp'
const DAMAGED = 3

/** Reads every value, then begins a write, which reads the list of free pages. A system error is no damage. */
const READ_ALL = `
try {
  const [, lmdb, path] = process.argv
  const env = require(lmdb).open({ path, overlappingSync: false, maxReaders: 1024 })
  env.transactionSync(() => {
    for (const name of ['records', 'places', 'signed', 'stamped']) {
      const isJson = name === 'records'
      const db = env.openDB(name, isJson ? { encoding: 'json' } : { encoding: 'binary', keyEncoding: 'binary' })
      let count = 0
      for (const { value } of db.getRange()) count += value === undefined || (name === 'places' && value.length !== 12) ? 0 : 1
      if (count !== db.getStats().entryCount) process.exit(${DAMAGED})
      db.putSync(isJson ? 'check' : Buffer.from('check'), isJson ? 1 : Buffer.alloc(12))
    }
    return require(lmdb).ABORT
  })
} catch (error) {
  process.exit(error.code > 0 && error.code !== 22 && error.code !== 5 ? 1 : ${DAMAGED})
}`

function stampOf(dir: string): string {
  const stats = statSync(join(dir, INDEX_FILE), { throwIfNoEntry: false })
  return `${stats?.ino} ${stats?.size} ${stats?.mtimeMs}`
}

/** Notes the index as sound. If that fails, it is only checked once more. */
export function vouchForIndex(dir: string): void {
  try {
    writeFileSync(join(dir, STAMP_FILE), stampOf(dir))
  } catch {
    doubtIndex(dir)
  }
}

export const doubtIndex = (dir: string): void => rmSync(join(dir, STAMP_FILE), { force: true })

export function isIndexDamaged(dir: string): boolean {
  const sizeOf = (name: string) => statSync(join(dir, name), { throwIfNoEntry: false })?.size ?? 0
  if (sizeOf(INDEX_FILE) === 0) return sizeOf(CHUNKS_FILE) + sizeOf(UPDATES_FILE) > 0
  if (sizeOf(STAMP_FILE) > 0 && readFileSync(join(dir, STAMP_FILE), 'utf8') === stampOf(dir)) return false
  const { spawnSync }: typeof import('node:child_process') = require('node:child_process')
  const { status, signal } = spawnSync(
    process.execPath,
    ['-e', READ_ALL, require.resolve('lmdb'), join(dir, INDEX_FILE)],
    { stdio: 'ignore' },
  )
  return status === DAMAGED || /^SIG(?:BUS|SEGV|ABRT|FPE|ILL|TRAP)$/.test(signal ?? '')
}

/** Whether LMDB has found damage by itself. Its own codes are negative. */
export const isIndexError = (error: unknown): boolean =>
  error instanceof Error &&
  /MDB_(?:CORRUPTED|PAGE_NOTFOUND|INVALID|PANIC|BAD_TXN|CURSOR_FULL|INCOMPATIBLE)/.test(error.message)
