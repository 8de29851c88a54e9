/** The named parts that PNG and WebP files consist of. A file of another format has none. */
import { stringOf, viewOf } from '#base/bytes'

/** Its first eight bytes are its name and its length. */
interface Part {
  name: string
  start: number
  end: number
}

export function* partsOfWebp(file: Uint8Array): Generator<Part> {
  if (!/^RIFF.{4}WEBP/s.test(stringOf(file, 'latin1', 0, 12))) return
  for (let start = 12; start + 8 <= file.length; ) {
    const length = viewOf(file).getUint32(start + 4, true)
    const end = Math.min(file.length, start + 8 + length + (length % 2))
    yield { name: stringOf(file, 'latin1', start, start + 4), start, end }
    start = end
  }
}

export function* partsOfPng(file: Uint8Array): Generator<Part> {
  if (stringOf(file, 'latin1', 0, 4) !== '\x89PNG') return
  for (let start = 8; start + 8 <= file.length; ) {
    const end = Math.min(file.length, start + 12 + viewOf(file).getUint32(start))
    yield { name: stringOf(file, 'latin1', start + 4, start + 8), start, end }
    start = end
  }
}
