/** Opening a store that may be damaged: what can be rebuilt is, and the rest is named. */

import {
  closeSync,
  existsSync,
  fstatSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
} from 'node:fs'
import { join } from 'node:path'
import { CHUNK_SIZE, type Chunk, parseChunk, SPAN_SIZE } from '../chunks/chunk.js'
import { parseFileNode } from '../chunks/file-reader.js'
import * as index from './index-check.js'
import { LocalStore } from './local-store.node.js'
import type { Damage, Opening } from './open-store.js'
import { CHUNKS_FILE, INDEX_FILE, UPDATES_FILE } from './store-format.js'
import { parseUpdateLog } from './update-log.js'

const MAX_CHUNK = SPAN_SIZE + CHUNK_SIZE

export const { openStore, openScratch, doubtIndex, vouchForIndex, isIndexError }: Opening<LocalStore> = {
  ...index,
  openStore: openChecked,
  openScratch: (dir) => new LocalStore(dir),
}

function openChecked(dir: string, onDamage: (damage: Damage) => void): LocalStore {
  if (index.isIndexDamaged(dir)) {
    rebuild(dir)
    onDamage({ rebuilt: true })
  }
  // Until it is closed in good order, so that a crash has the next command look.
  doubtIndex(dir)
  const store = new LocalStore(dir)
  if (store.isCutShort) onDamage({ lostChunks: store.dropDamagedChunks() })
  return store
}

/** The new index is made beside the old one, so that a failure leaves the store as it was. */
function rebuild(dir: string): void {
  const name = `index-${process.pid}.tmp`
  const store = new LocalStore(dir, name)
  try {
    const log = join(dir, UPDATES_FILE)
    store.restore(scanChunks(join(dir, CHUNKS_FILE)), parseUpdateLog(readFileSync(log)))
    void store.close()
    if (existsSync(join(dir, INDEX_FILE)))
      renameSync(join(dir, INDEX_FILE), join(dir, `${INDEX_FILE}.damaged`))
    rmSync(join(dir, `${INDEX_FILE}-lock`), { force: true })
    renameSync(join(dir, name), join(dir, INDEX_FILE))
  } finally {
    for (const left of [name, `${name}-lock`]) rmSync(join(dir, left), { force: true })
  }
}

/** The length of the chunk that these bytes begin with, which follows from its span. */
function lengthAt(bytes: Buffer): number | undefined {
  if (bytes.length < SPAN_SIZE || bytes.readUInt16LE(6) !== 0 || bytes.readUIntLE(0, 6) > 2 ** 40)
    return undefined
  const { size, children } = parseFileNode(bytes)
  const length = SPAN_SIZE + (children.length > 0 ? children.length * 32 : size)
  return length <= bytes.length ? length : undefined
}

/** Each chunk with its offset. A wrong guess after a damaged stretch only adds a chunk that nothing refers to. */
function* scanChunks(path: string): Generator<[offset: number, chunk: Chunk]> {
  const file = openSync(path, 'r')
  try {
    const [window, size] = [Buffer.alloc(MAX_CHUNK * 2), fstatSync(file).size]
    for (let offset = 0, inStep = true; offset < size; ) {
      const bytes = window.subarray(0, readSync(file, window, 0, window.length, offset))
      const length = lengthAt(bytes)
      const isFollowed =
        length !== undefined && (offset + length === size || lengthAt(bytes.subarray(length)) !== undefined)
      inStep = length !== undefined && (inStep || (isFollowed && length > SPAN_SIZE))
      if (inStep) yield [offset, parseChunk(bytes.subarray(0, length)) as Chunk]
      offset += inStep ? (length as number) : 1
    }
  } finally {
    closeSync(file)
  }
}
