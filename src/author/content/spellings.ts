/** Git changes line ends as it checks a file out. A text that differs only in those is the same text. */

import { type Bytes, bytesOf, sameBytes, stringOf } from '#base/bytes'
import { unlessFaulty } from '../../base/errors.js'
import type { FileFacts } from '../../plan/view.js'
import { padded, paddingOf } from '../../post/sniffing.js'
import { FrontMatter } from '../../post/source/front-matter.js'
import { publicForm } from '../../post/source/source.js'
import { decodeText } from '../../post/text.js'
import { type Address, nowhere } from '../../swarm/chunks/chunk.js'
import { writeFile } from '../../swarm/chunks/file-writer.js'

export const LINE_ENDS = ['\n', '\r\n']

/** As for git, a file with a zero byte is no text. */
export function withLineEnds(bytes: Bytes, end: string): Bytes {
  if (bytes.includes(0)) return bytes
  return padded(bytesOf(stringOf(bytes, 'latin1', paddingOf(bytes)).replace(/\r?\n/g, end), 'latin1'))
}

/** A text as it is, then with other line ends, by reference. It stops at the first that is `wanted`. */
export function spellingsOf(bytes: Bytes, wanted: (Address | undefined)[] = []): Map<Address, Bytes> {
  const found = new Map<Address, Bytes>()
  for (const end of [undefined, ...LINE_ENDS]) {
    const spelled = end ? withLineEnds(bytes, end) : bytes
    if (end && sameBytes(spelled, bytes)) continue
    const ref = writeFile(nowhere, spelled)
    found.set(ref, spelled)
    if (wanted.includes(ref)) break
  }
  return found
}

/** The text in the spelling that is published already, if it is, so that it makes no new version. */
export const spelledAs = (bytes: Bytes, published?: Address): Bytes =>
  (published && spellingsOf(bytes, [published]).get(published)) || bytes

/** The references of a post's or a profile's file. `published` is the file without its comments. */
export function textFacts(
  path: string,
  bytes: Bytes,
  wanted?: Address,
  published = withoutComments(path, bytes),
): Pick<FileFacts, 'refs' | 'withComments'> {
  const refs = [...spellingsOf(published, [wanted]).keys()]
  if (sameBytes(published, padded(bytes))) return { refs }
  // Waggle 0.2 published the comments too.
  const withComments = writeFile(nowhere, bytes)
  return { refs: [...refs, withComments], withComments }
}

const withoutComments = (path: string, bytes: Bytes): Bytes =>
  unlessFaulty(() => {
    const { text } = decodeText(bytes)
    return publicForm(bytes, text, new FrontMatter(text), path).published
  }) ?? bytes
