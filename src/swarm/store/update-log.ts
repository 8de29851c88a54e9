/**
 * `updates.dat`: a copy of every signed chunk, outside the index, so that a damaged index can be built again.
 * A record is the address (32), a length (2) and CRC-32 (4) in little-endian, then the chunk. Length 0 removes it.
 */

import { crc32 } from 'node:zlib'
import { unhex } from '../../base/hex.js'
import type { Address } from '../chunks/chunk.js'

const HEAD = 38

export function updateRecord(address: Address, data: Buffer = Buffer.alloc(0)): Buffer {
  const record = Buffer.concat([unhex(address), Buffer.alloc(6), data])
  record.writeUInt16LE(data.length, 32)
  record.writeUInt32LE(crc32(data, crc32(record.subarray(0, 34))), 34)
  return record
}

/** The last record for an address counts. One that is cut short or damaged is passed over. */
export function parseUpdateLog(log: Buffer): Map<Address, Buffer> {
  const chunks = new Map<Address, Buffer>()
  for (let at = 0; at + HEAD <= log.length; ) {
    const data = log.subarray(at + HEAD, at + HEAD + log.readUInt16LE(at + 32))
    const isWhole =
      data.length < 5000 && crc32(data, crc32(log.subarray(at, at + 34))) === log.readUInt32LE(at + 34)
    const address = isWhole ? log.toString('hex', at, at + 32) : undefined
    if (address && data.length > 0) chunks.set(address, data)
    else if (address) chunks.delete(address)
    at += isWhole ? HEAD + data.length : 1
  }
  return chunks
}
