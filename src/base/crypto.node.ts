import { randomBytes as chance, hash } from 'node:crypto'
import type { CryptoTools } from './crypto.js'

const tools: CryptoTools<Buffer> = {
  sha256: (data) => hash('sha256', data, 'buffer'),
  sha256Hex: (data) => hash('sha256', data),
  randomBytes: (length) => chance(length),
  randomHex: (bytes) => chance(bytes).toString('hex'),
}

export const { sha256, sha256Hex, randomBytes, randomHex } = tools
