import { passesForHtml } from '../../post/sniffing.js'
import { COLUMNS, columnOf, encodeColumn, type Postings, readColumn } from './column.js'
import type { Vocabulary } from './vocabulary.js'

export interface Doc {
  /** The post's time, then a hash, in hex. */
  key: string
  /** What a result shows: path, title, day, author and summary. Then the stemmer of its language, and its length as a letter. */
  shown: string[]
  /** Distinct terms, as `Vocabulary.termsOf` gives them. */
  terms: Int32Array
}

/** A post's key, then what is shown of it. */
export type Row = string[]

export const rowOf = ({ key, shown }: Doc): Row => [key, ...shown]

export const weightOf = (docs: Doc[]): number => docs.reduce((sum, { terms }) => sum + terms.length, 0)

/** A post's terms plus 100, as a power of 1.4 times 100. `a` is the power 0. */
export const lengthLetter = (terms: number): string =>
  String.fromCharCode(97 + Math.min(25, Math.round(Math.log(1 + terms / 100) / Math.log(1.4))))

export const lengthsOf = (docs: Doc[]): string => docs.map(({ shown }) => shown[6]).join('')

export const stemmersOf = (docs: Doc[]): string[] =>
  [...new Set(docs.flatMap(({ shown }) => shown[5] || []))].sort()

/** A post is known by its place in `docs`. */
export function encodeColumns(docs: Doc[], vocabulary: Vocabulary): Buffer[] {
  // A counting sort: the built-in one would take longer than all the rest of the indexing.
  const places = new Uint32Array(vocabulary.terms.length)
  const ids: number[] = []
  for (const { terms } of docs)
    for (const term of terms) if ((places[term >> 3] as number)++ === 0) ids.push(term >> 3)
  const all = new Uint16Array(weightOf(docs))
  const columns = Array.from({ length: COLUMNS }, (): Postings[] => [])
  let end = 0
  for (const id of ids) {
    const [term, start] = [vocabulary.terms[id] as string, end]
    end += places[id] as number
    places[id] = start
    columns[columnOf(term)]?.push([term, all.subarray(start, end)])
  }
  for (const [post, { terms }] of docs.entries())
    for (const term of terms) all[(places[term >> 3] as number)++] = (post << 3) | (term & 7)

  return columns.map((terms, column) => {
    const bytes = encodeColumn(
      terms.sort((a, b) => (a[0] < b[0] ? -1 : 1)),
      docs.length,
    )
    // The first column opens the file, and words can be chosen so that it spells a doctype.
    return column === 0 && passesForHtml(bytes) ? encodeColumn([], docs.length) : bytes
  })
}

/** `cellWith` gives the cell that holds a column. */
export function decodeDocs(rows: Row[], cellWith: (column: number) => Buffer, vocabulary: Vocabulary): Doc[] {
  const terms = rows.map((): number[] => [])
  let [last, id] = ['', 0]
  for (let column = 0; column < COLUMNS; column++) {
    readColumn(cellWith(column), column, (term, post, level) => {
      if (term !== last) [last, id] = [term, vocabulary.idOf(term)]
      terms[post]?.push((id << 3) | level)
    })
  }
  return rows.map(([key = '', ...shown], post) => ({ key, shown, terms: new Int32Array(terms[post] ?? []) }))
}
