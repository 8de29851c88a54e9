import { bareHex, parseHex } from '../../base/hex.js'
import type { Address } from './chunk.js'

const BASE32 = 'abcdefghijklmnopqrstuvwxyz234567'
/** CID version 1, the codec "swarm-manifest", and a Keccak-256 of 32 bytes. */
const MANIFEST_CID = '01fa011b20'

/** Short enough for a DNS label, which 64 hex digits are not. */
export function cidOf(address: Address): string {
  const bits = [...(MANIFEST_CID + address)]
    .map((digit) => Number.parseInt(digit, 16).toString(2).padStart(4, '0'))
    .join('')
  return `b${bits.replace(/.{1,5}/g, (group) => BASE32.charAt(Number.parseInt(group.padEnd(5, '0'), 2)))}`
}

/** Accepts the three codecs that Bee does: swarm-ns, swarm-manifest and swarm-feed. */
export function addressOfCid(cid: string): Address | undefined {
  if (!/^b[a-z2-7]{60}$/i.test(cid)) return undefined
  const bits = [...cid.toLowerCase().slice(1)]
    .map((letter) => BASE32.indexOf(letter).toString(2).padStart(5, '0'))
    .join('')
  const hex = bits.slice(0, 296).replace(/.{4}/g, (group) => Number.parseInt(group, 2).toString(16))
  return /^01(?:e4|fa|fb)011b20(.{64})$/.exec(hex)?.[1]
}

/** The value of an ENS name's content record (EIP-1577). */
export const contentHashOf = (address: Address): string => `0xe401${MANIFEST_CID}${address}`

export function addressOfContentHash(text: string): Address | undefined {
  const address = parseHex(text, 39)?.slice(-64)
  return address && contentHashOf(address) === `0x${bareHex(text)}` ? address : undefined
}
