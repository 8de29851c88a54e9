/** The entries of the local store's index: a chunk's address, then its offset (6 bytes), length (2) and CRC-32 (4). */

import { unhex } from '../../base/hex.js'
import type { Address } from '../chunks/chunk.js'

/** Chunks that are appended together. Only then is their offset in the file known. */
export interface Run {
  offset: number
}

export interface Place {
  run: Run
  start: number
  length: number
  crc: number
}

// LMDB copies what it is given, so one buffer serves for all keys and one for all values.
const [key, value] = [Buffer.alloc(32), Buffer.alloc(12)]

export const keyOf = (address: Address): Buffer =>
  address.length === 64 && key.write(address, 'hex') === 32 ? key : unhex(address)

export function encodePlace({ run, start, length, crc }: Place): Buffer {
  value.writeUIntLE(run.offset + start, 0, 6)
  value.writeUInt16LE(length, 6)
  value.writeUInt32LE(crc, 8)
  return value
}

export const decodePlace = (stored?: Buffer): Place | undefined =>
  stored && {
    run: { offset: stored.readUIntLE(0, 6) },
    start: 0,
    length: stored.readUInt16LE(6),
    crc: stored.readUInt32LE(8),
  }
