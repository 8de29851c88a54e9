/*
 * The search index, cut by date into pieces.
 *
 * A piece is what is left of halving the range of all keys until each half is light enough, so the index depends
 * only on which posts there are. The newest piece has to be far lighter than the others, and is a small file of its
 * own, which a reader fetches whole. Most new posts change nothing else. The other pieces are in the grid.
 */

import { LIMITS } from '../../post/limits.js'
import { digest } from '../../post/names.js'
import type { Terms } from '../../post/terms.js'
import { readFile } from '../../swarm/chunks/file-reader.js'
import type { Website } from '../../swarm/manifests/website.js'
import { cellOf } from './column.js'
import { Grid, type Piece, type StoredPiece } from './grid.js'
import { PAGE_CODE } from './page-code.js'
import { type Doc, decodeDocs, encodeColumns, lengthLetter, rowOf, stemmersOf, weightOf } from './piece.js'
import { stemmerFor, stemmersCode } from './stemmers.js'
import { Vocabulary } from './vocabulary.js'

/** Weight is terms, counted once for each post. With ordinary prose a full piece just fills a chunk per column. */
const OLDER = { posts: 1024, weight: 400_000 }
const NEWEST = { posts: 32, weight: 12_000 }
/** The newest piece: its rows as one line of JSON, then a cell with all its columns. */
const RECENT = 'search/recent.bin'
const YEAR_1000 = Date.UTC(1000, 0)

type Item = StoredPiece | Doc

const isDoc = (item: Item): item is Doc => 'key' in item

/** Quarter seconds in 40 bits, then 56 bits of hash. */
export const searchKey = (path: string, date: string): string =>
  Math.floor((Date.parse(date) - YEAR_1000) / 260)
    .toString(16)
    .padStart(10, '0') + digest(path, 14)

const bitOf = (key: string, bit: number) => (Number.parseInt(key.charAt(bit >> 2), 16) >> (3 - (bit & 3))) & 1

export class SearchIndex {
  private readonly added: Doc[] = []
  private readonly removed = new Set<string>()
  private readonly vocabulary = new Vocabulary()

  /** `writePage` writes the search page, given the code that its script has to begin with, and the grid's layout. */
  constructor(
    private readonly site: Website,
    private readonly writePage: (prelude: string, layout: object) => void,
  ) {}

  add(
    key: string,
    shown: string[],
    post: { title: string; tags: string[]; lang: string },
    text?: Terms,
  ): void {
    const stemmer = stemmerFor(post.lang)
    this.added.push({
      key,
      shown: [...shown, stemmer, lengthLetter(text?.length ?? 0)],
      terms: this.vocabulary.termsOf({ ...post, stemmer }, text),
    })
  }

  remove(key: string): void {
    this.removed.add(key)
  }

  async save(): Promise<void> {
    const { site } = this
    const [grid, recent] = await Promise.all([Grid.open(site, this.vocabulary), this.readRecent()])
    const items: Item[][] = [recent ?? []]
    for (const piece of grid.pieces) {
      const loses = [...this.removed].some((key) => piece.first <= key && key <= piece.last)
      items.push(loses ? await grid.docsOf(piece) : [piece])
    }
    const staying = items.flat().filter((item) => !isDoc(item) || !this.removed.has(item.key))
    const pieces = await cut(grid, staying.concat(this.added.splice(0)), 0, NEWEST)

    const last = pieces.at(-1)
    // One very long post is too heavy however far the halving goes.
    const isLight = Array.isArray(last) && weightOf(last) <= NEWEST.weight
    const newest = isLight ? (pieces.pop() as Doc[]) : []
    this.writeRecent(newest)
    const isSame = recent && pieces.length === grid.pieces.length && !pieces.some(Array.isArray)
    if (isSame && String(stemmersOf(recent)) === String(stemmersOf(newest))) return
    const { outline, pieces: stored } = isSame ? grid : await grid.replace(pieces)
    const stemmers = [
      ...new Set([...stemmersOf(newest), ...stored.flatMap((piece) => piece.stemmers)]),
    ].sort()
    this.writePage(`${PAGE_CODE}const stemmers = ${stemmersCode(stemmers)};\n`, outline)
  }

  private async readRecent(): Promise<Doc[] | undefined> {
    const { site } = this
    const stored = await site.get(RECENT)
    if (!stored) return undefined
    const bytes = await readFile(site.chunks, stored.ref, LIMITS.jsonBytes)
    const end = bytes.indexOf('\n')
    return decodeDocs(
      JSON.parse(bytes.toString('utf8', 0, end)),
      () => bytes.subarray(end + 1),
      this.vocabulary,
    )
  }

  private writeRecent(docs: Doc[]): void {
    const rows = Buffer.from(`${JSON.stringify(docs.map(rowOf))}\n`)
    const bytes = Buffer.concat([rows, cellOf(0, encodeColumns(docs, this.vocabulary))])
    this.site.write(RECENT, bytes, 'application/octet-stream')
  }
}

/**
 * Pieces for `items`, whose keys agree before `bit`. `limit` is for the last of them.
 * A stored piece is opened only if it has to change.
 */
async function cut(grid: Grid, items: Item[], bit: number, limit: typeof OLDER): Promise<Piece[]> {
  const open = async (item: Item) => (isDoc(item) ? [item] : grid.docsOf(item))
  const sum = (of: (item: Item) => number) => items.reduce((total, item) => total + of(item), 0)
  const posts = sum((item) => (isDoc(item) ? 1 : item.posts))
  const weight = sum((item) => (isDoc(item) ? item.terms.length : item.weight))
  if (posts === 0) return []
  const fits = posts <= limit.posts && weight <= limit.weight
  if (fits || posts === 1 || bit >= 96) {
    const [only] = items as [Item]
    if (items.length === 1 && !isDoc(only) && !(fits && limit === NEWEST)) return [only]
    return [(await Promise.all(items.map(open))).flat().sort((a, b) => (a.key < b.key ? -1 : 1))]
  }
  const [lower, upper]: [Item[], Item[]] = [[], []]
  for (const item of items) {
    const straddles = !isDoc(item) && bitOf(item.first, bit) !== bitOf(item.last, bit)
    for (const part of straddles ? await open(item) : [item]) {
      ;(bitOf(isDoc(part) ? part.key : part.first, bit) ? upper : lower).push(part)
    }
  }
  return [
    ...(await cut(grid, lower, bit + 1, upper.length > 0 ? OLDER : limit)),
    ...(await cut(grid, upper, bit + 1, limit)),
  ]
}
