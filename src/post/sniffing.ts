/*
 * Swarm's public gateway serves a file as HTML, whatever its type, if a doctype is in its first 50 bytes. An author's
 * file would then run as a page of the blog. So such a file is published behind blank lines, and restored without them.
 */

import { type Bytes, bytesOf, concat, sameBytes, stringOf } from '#base/bytes'

export const SNIFFED_BYTES = 50
export const PADDING = bytesOf('\n'.repeat(SNIFFED_BYTES))

export const passesForHtml = (start: Bytes): boolean =>
  /<!doctype html/i.test(stringOf(start, 'latin1', 0, SNIFFED_BYTES))

export const padded = (bytes: Bytes): Bytes => (passesForHtml(bytes) ? concat([PADDING, bytes]) : bytes)

/** How many bytes `padded` has put before a file that begins like this. */
export const paddingOf = (start: Bytes): number =>
  sameBytes(start.subarray(0, SNIFFED_BYTES), PADDING) && passesForHtml(start.subarray(SNIFFED_BYTES))
    ? SNIFFED_BYTES
    : 0
