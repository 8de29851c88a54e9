import { decodeCell, encodeCell } from './cell.js'

/** A term's low six bits above the title bit choose its column. */
export const TERM_COLUMNS = 64
export const POSTS_PER_BLOCK = 16
export const MAX_POSTS = 512
export const COLUMNS = TERM_COLUMNS + MAX_POSTS / POSTS_PER_BLOCK

export interface Doc {
  /** The post's time, then a hash, in hex. */
  key: string
  /** What a result shows: path, title, day, author and summary. */
  shown: string[]
  /** Distinct hashes. The lowest bit marks a term of the title or the tags. */
  terms: Int32Array
}

/** One cell for each column: first the terms, then the posts themselves as blocks of JSON. `docs` are sorted. */
export function encodePiece(docs: Doc[]): Buffer[] {
  const ends = new Int32Array(TERM_COLUMNS + 1)
  for (const { terms } of docs) {
    for (let i = 0; i < terms.length; i++) (ends[(((terms[i] as number) >>> 1) & 63) + 1] as number)++
  }
  for (let column = 1; column <= TERM_COLUMNS; column++)
    (ends[column] as number) += ends[column - 1] as number
  const starts = ends.slice()
  const postings = new Float64Array(starts[TERM_COLUMNS] as number)
  for (const [post, { terms }] of docs.entries()) {
    for (let i = 0; i < terms.length; i++) {
      const term = terms[i] as number
      postings[(ends[(term >>> 1) & 63] as number)++] = (((term >>> 7) << 1) | (term & 1)) * 1024 + post
    }
  }
  const columns = Array.from({ length: TERM_COLUMNS }, (_, column) =>
    postings.subarray(starts[column], ends[column]),
  )
  const blocks = Array.from({ length: COLUMNS - TERM_COLUMNS }, (_, block) => {
    const shown = docs
      .slice(block * POSTS_PER_BLOCK, (block + 1) * POSTS_PER_BLOCK)
      .map((doc) => [doc.key, ...doc.shown])
    return Buffer.from(shown.length > 0 ? JSON.stringify(shown) : '')
  })
  return [...columns.map((column) => encodeCell(column.sort(), docs.length)), ...blocks]
}

export function decodePiece(cells: Buffer[]): Doc[] {
  const rows = cells.slice(TERM_COLUMNS).flatMap((block): string[][] => {
    const end = block.indexOf(0)
    return block.length === 0 ? [] : JSON.parse(block.toString('utf8', 0, end < 0 ? block.length : end))
  })
  const terms = rows.map((): number[] => [])
  for (const [column, cell] of cells.slice(0, TERM_COLUMNS).entries()) {
    decodeCell(cell, (term, post) => terms[post]?.push(((term >>> 1) << 7) | (column << 1) | (term & 1)))
  }
  return rows.map(([key = '', ...shown], post) => ({ key, shown, terms: Int32Array.from(terms[post] ?? []) }))
}
