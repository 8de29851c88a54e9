/** The one home of hex. Inside Waggle it is lower-case, in whole bytes, with no 0x. */

import { type Bytes, bytesOf, stringOf } from '#base/bytes'

const DIGITS = /^[0-9a-f]*$/

/** Whether a text is hex as we keep it: of `bytes` bytes, or else of at least one. */
export const isHex = (text: string, bytes?: number): boolean =>
  (bytes === undefined ? text !== '' && text.length % 2 === 0 : text.length === bytes * 2) &&
  DIGITS.test(text)

/** What a person typed, in our spelling. It may be only the start of a value, or no hex at all. */
export const bareHex = (text: string): string => text.toLowerCase().replace(/^0x/, '')

/** Hex in either case, with or without 0x. */
export function parseHex(text: string, bytes?: number): string | undefined {
  const hex = bareHex(text)
  return isHex(hex, bytes) ? hex : undefined
}

/** Whether a text has a run of digits that is long enough to be most of a private key. */
export const mayHoldSecret = (text: string): boolean => /[0-9a-f]{40}/i.test(text)

export const unhex = (hex: string): Bytes => bytesOf(hex, 'hex')

export const toHex = (bytes: Uint8Array, start?: number, end?: number): string =>
  stringOf(bytes, 'hex', start, end)
