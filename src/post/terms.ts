/**
 * The search terms of a text, as even 32-bit hashes. Case, accents and a plural "s" make no difference.
 * Scripts without spaces are indexed by single characters and by pairs; a query uses as few pairs as cover it.
 *
 * The search page embeds this function's source, so it may use nothing outside itself.
 */
export function termsOf(written: string, isQuery: boolean): number[] {
  const terms: number[] = []

  const isAscii = !/[^ -~\s]/.test(written)
  const text = (
    isAscii
      ? written
      : written
          .normalize('NFKD')
          .replace(/[\u0300-\u036f]/g, '')
          .normalize()
  ).toLowerCase()
  // A Set would take as long as all the rest. This table always has room, since a character gives at most two terms.
  const seen = new Int32Array(2 ** Math.ceil(Math.log2(text.length * (isAscii ? 0.6 : 2.5) + 8)))
  const START = 0x811c9dc5 | 0
  const step = (hash: number, code: number) => Math.imul(hash ^ code, 0x01000193)
  const add = (hash: number) => {
    const mixed = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b)
    const marked = (mixed ^ (mixed >>> 13)) | 1
    let slot = (marked >>> 1) & (seen.length - 1)
    while (seen[slot] !== 0 && seen[slot] !== marked) slot = (slot + 1) & (seen.length - 1)
    if (seen[slot] === 0) terms.push(marked & ~1)
    seen[slot] = marked
  }

  let [hash, stem, length, last, beforeLast] = [START, START, 0, 0, 0]
  let run: number[] = []
  for (let i = 0; i <= text.length; i++) {
    const code = i < text.length ? (text.codePointAt(i) as number) : 32
    if (code > 0xffff) i++
    const other = code > 127 ? String.fromCodePoint(code) : ''
    const unspaced =
      other !== '' &&
      /[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Hang}\p{sc=Thai}\p{sc=Laoo}\p{sc=Khmr}\p{ExtPict}ー]/u.test(
        other,
      )
    const inWord =
      other === ''
        ? (code >= 97 && code <= 122) || (code >= 48 && code <= 57)
        : !unspaced && /[\p{L}\p{N}\p{M}]/u.test(other)
    if (inWord) {
      stem = hash
      hash = step(hash, code)
      beforeLast = last
      last = code
      length++
    } else if (length > 0) {
      add(length > 3 && last === 115 && beforeLast !== 115 ? stem : hash)
      hash = START
      length = 0
    }
    if (unspaced) {
      run.push(code)
    } else if (run.length > 0) {
      for (const [at, character] of run.entries()) {
        const next = run[at + 1]
        if (!isQuery || run.length === 1) add(step(START, character))
        if (next && (!isQuery || at % 2 === 0 || at === run.length - 2))
          add(step(step(START, character), next))
      }
      run = []
    }
  }
  return terms
}
