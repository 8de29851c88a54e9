/*
 * Swarm's public gateway serves a file as HTML, whatever its type, if a doctype is in its first 50 bytes. An author's
 * file would then run as a page of the blog. So such a file is published behind blank lines, and restored without them.
 */

export const SNIFFED_BYTES = 50
export const PADDING = Buffer.alloc(SNIFFED_BYTES, '\n')

export const passesForHtml = (start: Buffer): boolean =>
  /<!doctype html/i.test(start.toString('latin1', 0, SNIFFED_BYTES))

export const padded = (bytes: Buffer): Buffer =>
  passesForHtml(bytes) ? Buffer.concat([PADDING, bytes]) : bytes

/** How many bytes `padded` has put before a file that begins like this. */
export const paddingOf = (start: Buffer): number =>
  start.subarray(0, SNIFFED_BYTES).equals(PADDING) && passesForHtml(start.subarray(SNIFFED_BYTES))
    ? SNIFFED_BYTES
    : 0
