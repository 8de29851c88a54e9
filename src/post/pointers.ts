/** Git LFS and git-annex leave a few lines of text in place of a file that has not been fetched. */

import { type Bytes, stringOf } from '#base/bytes'
import { TextError } from './text.js'

const POINTER =
  /^(?:version https:\/\/(?:git-lfs|hawser)\.github\.com\/spec\/|(?:\/|(?:\.\.\/)*\.git\/)annex\/objects\/)/

export const isPointer = (start: Bytes): boolean => POINTER.test(stringOf(start, 'latin1', 0, 50))

export function refusePointer(name: string, start: Bytes): void {
  if (isPointer(start)) throw new TextError({ kind: 'pointer', values: { name } })
}
