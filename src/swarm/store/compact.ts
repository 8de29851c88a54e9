/*
 * Closing the gaps in the file of chunks, in place, so that it needs little free space and other processes keep their
 * descriptor. Chunks are copied only to bytes that the index does not point at, synced, and then indexed there. A group
 * that would overlap itself goes by way of the end of the file. So the index is right wherever a crash falls.
 */

import { fdatasyncSync, ftruncateSync, writeSync } from 'node:fs'
import { crc32 } from 'node:zlib'
import type { Database } from 'lmdb'
import type { Address } from '../chunks/chunk.js'
import type { LocalStore } from './local-store.js'
import { decodePlace, encodePlace, keyOf, type Place } from './places.js'

const GROUP_BYTES = 8 << 20

export interface ChunkFile {
  store: LocalStore
  places: Database<Buffer, Buffer>
  file: number
}

interface Stored {
  address: Address
  offset: number
  length: number
}

export function storedChunks({ places }: Pick<ChunkFile, 'places'>): Stored[] {
  const all = places.getRange().map(({ key, value }) => {
    const { run, length } = decodePlace(value) as Place
    return { address: key.toString('hex'), offset: run.offset, length }
  })
  return [...all].sort((a, b) => a.offset - b.offset)
}

/** Returns where the copies end. */
function copyTo({ store, places, file }: ChunkFile, group: Stored[], offset: number): number {
  return store.recordsTransaction(() => {
    const chunks = group.flatMap(({ address }) => {
      const data = store.get(address)
      return data ? { address, data } : []
    })
    const bytes = Buffer.concat(chunks.map(({ data }) => data))
    for (let at = 0; at < bytes.length; ) at += writeSync(file, bytes, at, bytes.length - at, offset + at)
    fdatasyncSync(file)
    let start = 0
    for (const { address, data } of chunks) {
      places.putSync(
        keyOf(address),
        encodePlace({ run: { offset }, start, length: data.length, crc: crc32(data) }),
      )
      start += data.length
    }
    return offset + start
  })
}

function* groupsOf(chunks: Stored[]): Generator<{ group: Stored[]; bytes: number }> {
  let [group, bytes] = [[] as Stored[], 0]
  for (const chunk of chunks) {
    if (bytes + chunk.length > GROUP_BYTES) {
      yield { group, bytes }
      ;[group, bytes] = [[], 0]
    }
    group.push(chunk)
    bytes += chunk.length
  }
  if (group.length > 0) yield { group, bytes }
}

/** Returns false if another process added chunks meanwhile, so that the file could not be cut short. */
export function closeGaps(chunkFile: ChunkFile, progress: (done: number, total: number) => void): boolean {
  const { store, file } = chunkFile
  const numbers = store.table<number>('store')
  const { chunks, spare, end } = store.recordsTransaction(() => {
    const all = storedChunks(chunkFile)
    const spare = numbers.get('end') ?? 0
    const end =
      spare +
      Math.min(
        GROUP_BYTES,
        all.reduce((sum, { length }) => sum + length, 0),
      )
    ftruncateSync(file, end)
    numbers.set('end', end)
    numbers.set('compactions', (numbers.get('compactions') ?? 0) + 1)
    return { chunks: all, spare, end }
  })
  let [filled, done] = [0, 0]
  while (chunks[done]?.offset === filled) filled += (chunks[done++] as Stored).length
  for (const { group, bytes } of groupsOf(chunks.slice(done))) {
    if (filled + bytes > (group[0] as Stored).offset) copyTo(chunkFile, group, spare)
    filled = copyTo(chunkFile, group, filled)
    done += group.length
    progress(done, chunks.length)
  }
  const isAlone = store.recordsTransaction(() => {
    if (numbers.get('end') !== end) return false
    numbers.set('end', filled)
    return true
  })
  // Only once the index has let go of the rest, and while nobody can append.
  store.recordsTransaction(() => ftruncateSync(file, numbers.get('end') ?? 0))
  return isAlone
}
