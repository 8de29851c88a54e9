import { passesForHtml } from '../../post/sniffing.js'
import { COLUMNS, columnOf, encodeColumn, readColumn } from './column.js'

export interface Doc {
  /** The post's time, then a hash, in hex. */
  key: string
  /** What a result shows: path, title, day, author and summary. */
  shown: string[]
  /** Distinct hashes. The lowest bit marks a term of the title or the tags. */
  terms: Int32Array
}

/** A post's key, then what is shown of it. */
export type Row = string[]

export const rowOf = ({ key, shown }: Doc): Row => [key, ...shown]

export const weightOf = (docs: Doc[]): number => docs.reduce((sum, { terms }) => sum + terms.length, 0)

/** A post is known by its place in `docs`. */
export function encodeColumns(docs: Doc[]): Buffer[] {
  const { terms, posts } = sortedPairs(docs)
  let end = 0
  return Array.from({ length: COLUMNS }, (_, column) => {
    const start = end
    while (end < terms.length && columnOf(terms[end] as number) === column) end++
    const encode = (to: number) =>
      encodeColumn(terms.subarray(start, to), posts.subarray(start, to), docs.length)
    const bytes = encode(end)
    // The first column opens the file, and words can be chosen so that it spells a doctype.
    return column === 0 && passesForHtml(bytes) ? encode(start) : bytes
  })
}

/** `cellWith` gives the cell that holds a column. */
export function decodeDocs(rows: Row[], cellWith: (column: number) => Buffer): Doc[] {
  const terms = rows.map((): number[] => [])
  for (let column = 0; column < COLUMNS; column++)
    readColumn(cellWith(column), column, (term, post) => terms[post]?.push(term))
  return rows.map(([key = '', ...shown], post) => ({ key, shown, terms: new Int32Array(terms[post] ?? []) }))
}

type Pairs = { terms: Uint32Array; posts: Uint16Array }

const emptyPairs = (count: number): Pairs => ({
  terms: new Uint32Array(count),
  posts: new Uint16Array(count),
})

/** A radix sort: the built-in one would take longer than all the rest of the indexing. */
function sortedPairs(docs: Doc[]): Pairs {
  const pairs = emptyPairs(weightOf(docs))
  let at = 0
  for (const [post, { terms }] of docs.entries()) {
    pairs.terms.set(terms, at)
    pairs.posts.fill(post, at, at + terms.length)
    at += terms.length
  }
  return [0, 11, 22].reduce(sortByDigit, pairs)
}

function sortByDigit({ terms, posts }: Pairs, shift: number): Pairs {
  const sorted = emptyPairs(terms.length)
  const places = new Uint32Array(2049)
  for (let i = 0; i < terms.length; i++) (places[(((terms[i] as number) >>> shift) & 2047) + 1] as number)++
  for (let digit = 1; digit < 2048; digit++) (places[digit] as number) += places[digit - 1] as number
  for (let i = 0; i < terms.length; i++) {
    const place = (places[((terms[i] as number) >>> shift) & 2047] as number)++
    sorted.terms[place] = terms[i] as number
    sorted.posts[place] = posts[i] as number
  }
  return sorted
}
