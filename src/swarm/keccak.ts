import { createKeccak } from 'hash-wasm'

const hasher = await createKeccak(256)

export function keccak256(...parts: Uint8Array[]): Buffer {
  hasher.init()
  for (const part of parts) hasher.update(part)
  return Buffer.from(hasher.digest('binary'))
}
