/*
 * A column lists those terms of one piece whose beginning hashes to it, in order, each with the posts that contain it:
 *
 *   length in bytes (3) | posts in the piece | terms | for each term: characters shared with the last | further ones |
 *   those characters | posts | for each post: its distance from the last | the term's level in it
 *
 * After the length it is a stream of bits, lowest first. Counts are Elias gamma codes. Distances are Rice codes, whose
 * width follows from the count before them, and a level is a Rice code of width 0. A character takes five bits: a to z,
 * or a sign that a digit (4 bits), the low byte of a code unit like the last (8) or a whole one (16) follows.
 * A term that ends in `~` is a stem, and one that ends in `*` the beginning of a word.
 * A cell is the number of its first column, then one column after another.
 */
export const COLUMNS = 128

/**
 * Words that begin alike share a column, so one request answers for a prefix and for most forms of a word. A term with
 * a digit is only ever asked for whole. The search page embeds this function's source.
 */
export function columnOf(term: string): number {
  const key = /\d/.test(term) ? term : term.slice(0, 4).replace(/[*~]/, '')
  let hash = 0x811c9dc5
  for (let i = 0; i < key.length; i++) hash = Math.imul(hash ^ key.charCodeAt(i), 0x01000193)
  return Math.imul(hash ^ (hash >>> 16), 0x85ebca6b) >>> 25
}

/** A term's posts in ascending order, each as `post << 3 | level`. */
export type Postings = [term: string, posts: Uint16Array]

/** `total` is the number of posts in the piece. */
export function encodeColumn(terms: Postings[], total: number): Buffer {
  const bytes = Buffer.allocUnsafe(
    terms.reduce((sum, [term, posts]) => sum + 16 + 4 * (term.length + posts.length), 16),
  )
  let [at, held, heldBits] = [3, 0, 0]
  /** Up to 24 bits. */
  const put = (value: number, bits: number) => {
    held |= (value & ((1 << bits) - 1)) << heldBits
    for (heldBits += bits; heldBits >= 8; heldBits -= 8, held >>>= 8) bytes[at++] = held
  }
  const rice = (value: number, width: number) => {
    let high = value >>> width
    for (; high >= 16; high -= 16) put(0, 16)
    put(1 << high, high + 1)
    put(value, width)
  }
  const gamma = (value: number) => {
    const width = 31 - Math.clz32(value)
    rice(width, 0)
    put(value, width)
  }
  let [last, page] = ['', 0]
  const character = (code: number) => {
    if (code >= 97 && code <= 122) return put(code - 97, 5)
    if (code >= 48 && code <= 57) return put(26 | ((code - 48) << 5), 9)
    if (code >> 8 === page) return put(27 | (code << 5), 13)
    page = code >> 8
    put(28 | (code << 5), 21)
  }

  gamma(total + 1)
  gamma(terms.length + 1)
  for (const [term, posts] of terms) {
    let shared = 0
    while (shared < term.length - 1 && term[shared] === last[shared]) shared++
    gamma(shared + 1)
    gamma(term.length - shared)
    for (let i = shared; i < term.length; i++) character(term.charCodeAt(i))
    last = term
    gamma(posts.length)
    const width = 31 - Math.clz32(((total * 0.7) / posts.length) | 1)
    let next = 0
    for (const post of posts) {
      rice((post >> 3) - next, width)
      rice(post & 7, 0)
      next = (post >> 3) + 1
    }
  }
  put(0, 7)
  bytes.writeUIntBE(at - 3, 0, 3)
  return bytes.subarray(0, at)
}

export const cellOf = (first: number, columns: Buffer[]): Buffer =>
  Buffer.concat([Buffer.of(first), ...columns])

/** The search page embeds this function's source, so it may use nothing outside itself. */
export function readColumn(
  cell: Uint8Array,
  column: number,
  found: (term: string, post: number, level: number) => void,
): void {
  const byte = (at: number) => cell[at] ?? 255
  let start = 1
  for (let skipped = byte(0); skipped < column; skipped++)
    start += 3 + ((byte(start) << 16) | (byte(start + 1) << 8) | byte(start + 2))

  let at = (start + 3) * 8
  const bit = () => (byte(at >> 3) >> (at++ & 7)) & 1
  const take = (bits: number) => {
    let value = 0
    for (let i = 0; i < bits; i++) value |= bit() << i
    return value
  }
  const rice = (width: number) => {
    let high = 0
    while (bit() === 0) high++
    return (high << width) | take(width)
  }
  const gamma = () => {
    const width = rice(0)
    return (1 << width) | take(width)
  }
  let [term, page] = ['', 0]
  const character = (kind: number) => {
    if (kind === 28) return take(16)
    return kind < 26 ? kind + 97 : kind === 26 ? take(4) + 48 : (page << 8) | take(8)
  }

  const [total, distinct] = [gamma() - 1, gamma() - 1]
  for (let i = 0; i < distinct; i++) {
    term = term.slice(0, gamma() - 1)
    for (let more = gamma(); more > 0; more--) {
      const kind = take(5)
      const code = character(kind)
      if (kind === 28) page = code >> 8
      term += String.fromCharCode(code)
    }
    const count = gamma()
    const width = 31 - Math.clz32(((total * 0.7) / count) | 1)
    for (let n = 0, post = -1; n < count; n++) {
      post += 1 + rice(width)
      found(term, post, rice(0))
    }
  }
}
