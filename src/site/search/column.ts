/*
 * A column lists the terms of one piece that share their top seven bits, each with the posts that contain it:
 *
 *   length in bytes (3) | posts in the piece | terms | for each term: distance from the last | posts | their distances
 *
 * After the length it is a stream of bits, lowest first. Counts are Elias gamma codes. Distances are Rice codes, whose
 * width follows from the count before them. A cell is the number of its first column, then one column after another.
 */
export const COLUMNS = 128

export const columnOf = (term: number): number => term >>> 25

/** `terms` and `posts` are pairs, sorted by term and then by post. `total` is the number of posts in the piece. */
export function encodeColumn(terms: Uint32Array, posts: Uint16Array, total: number): Buffer {
  const bytes = Buffer.allocUnsafe(16 + terms.length * 10)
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

  let distinct = 0
  for (let i = 0; i < terms.length; i++) if (i === 0 || terms[i] !== terms[i - 1]) distinct++
  gamma(total + 1)
  gamma(distinct + 1)
  for (let start = 0, end = 0, last = 0; start < terms.length; start = end) {
    while (end < terms.length && terms[end] === terms[start]) end++
    const term = (terms[start] as number) & 0x1ffffff
    rice(term - last, Math.clz32(distinct) - 7)
    last = term
    gamma(end - start)
    const width = 31 - Math.clz32(((total * 0.7) / (end - start)) | 1)
    for (let i = start, next = 0; i < end; next = (posts[i++] as number) + 1)
      rice((posts[i] as number) - next, width)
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
  found: (term: number, post: number) => void,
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

  const [total, distinct] = [gamma() - 1, gamma() - 1]
  for (let i = 0, term = column << 25; i < distinct; i++) {
    term += rice(Math.clz32(distinct) - 7)
    const count = gamma()
    const width = 31 - Math.clz32(((total * 0.7) / count) | 1)
    for (let n = 0, post = -1; n < count; n++) {
      post += 1 + rice(width)
      found(term, post)
    }
  }
}
