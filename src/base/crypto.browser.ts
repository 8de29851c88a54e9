import { sha256 as hash } from '@noble/hashes/sha2.js'
import { bytesToHex, randomBytes as chance } from '@noble/hashes/utils.js'
import { bytesOf } from '#base/bytes'
import type { CryptoTools } from './crypto.js'

const tools: CryptoTools<Uint8Array> = {
  sha256: (data) => hash(typeof data === 'string' ? bytesOf(data) : data),
  sha256Hex: (data) => bytesToHex(tools.sha256(data)),
  randomBytes: chance,
  randomHex: (bytes) => bytesToHex(chance(bytes)),
}

export const { sha256, sha256Hex, randomBytes, randomHex } = tools
