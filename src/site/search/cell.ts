/*
 * A cell lists some terms of one piece of the index, each with the posts of the piece that contain it:
 *
 *   posts in the piece | terms | for each term: distance from the last term | posts | which ones
 *
 * Numbers are LEB128. "Which ones" is a bitmap when that is shorter than a list of distances.
 */

/** `postings` holds `term * 1024 + post`, sorted. */
export function encodeCell(postings: Float64Array, posts: number): Buffer {
  const bytes = Buffer.allocUnsafe(8 + postings.length * 8 + posts)
  let at = 0
  const put = (number: number) => {
    for (; number > 127; number >>>= 7) bytes[at++] = number | 128
    bytes[at++] = number
  }
  const termAt = (i: number) => Math.floor((postings[i] as number) / 1024)
  let terms = 0
  for (let i = 0; i < postings.length; i++) if (i === 0 || termAt(i) !== termAt(i - 1)) terms++
  put(posts)
  put(terms)

  const bitmap = (posts + 7) >> 3
  for (let start = 0, end = 0, lastTerm = 0; start < postings.length; start = end) {
    const term = termAt(start)
    while (end < postings.length && termAt(end) === term) end++
    put(term - lastTerm)
    put(end - start)
    lastTerm = term
    const dense = end - start > bitmap
    if (dense) bytes.fill(0, at, at + bitmap)
    for (let i = start, lastPost = 0; i < end; i++) {
      const post = (postings[i] as number) - term * 1024
      if (dense) bytes[at + (post >> 3)] = (bytes[at + (post >> 3)] as number) | (1 << (post & 7))
      else put(post - lastPost)
      lastPost = post
    }
    if (dense) at += bitmap
  }
  return bytes.subarray(0, at)
}

/** The search page embeds this function's source, so it may use nothing outside itself. */
export function decodeCell(bytes: Uint8Array, found: (term: number, post: number) => void): void {
  let at = 0
  const take = () => {
    let [number, shift, byte] = [0, 0, 128]
    for (; byte > 127; shift += 7) {
      byte = bytes[at++] ?? 0
      number |= (byte & 127) << shift
    }
    return number
  }
  const posts = take()
  const bitmap = (posts + 7) >> 3
  for (let terms = take(), term = 0; terms > 0; terms--) {
    term += take()
    const count = take()
    if (count > bitmap) {
      for (let post = 0; post < posts; post++)
        if ((bytes[at + (post >> 3)] ?? 0) & (1 << (post & 7))) found(term, post)
      at += bitmap
    } else {
      for (let i = 0, post = 0; i < count; i++) {
        post += take()
        found(term, post)
      }
    }
  }
}
