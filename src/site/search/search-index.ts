/*
 * The search index: one file, laid out as a grid.
 *
 * An index cut by term is cheap to ask, but a new post rewrites all of it. One cut by date is cheap to update,
 * but a reader has to fetch all of it. The grid does both. Posts are cut by date into pieces of bounded weight,
 * terms by hash into columns, and the file holds column after column, each cell padded to whole chunks.
 *
 *   - A reader fetches one column for each word, with one Range request.
 *   - A new post rewrites the cells of its piece. Every other chunk keeps its address, wherever it has moved to.
 *
 * A piece is what is left of halving the range of all keys until each half is light enough, so the file depends
 * only on which posts there are. An index of one piece is small, and is not padded.
 */
import { mapLimited } from '../../concurrency.js'
import { LIMITS } from '../../post/limits.js'
import { digest } from '../../post/names.js'
import { termsOf } from '../../post/terms.js'
import { type Address, CHUNK_SIZE } from '../../swarm/chunk.js'
import { leafAddresses, openFile, readFile } from '../../swarm/file-reader.js'
import { FileWriter } from '../../swarm/file-writer.js'
import type { Pages } from '../pages.js'
import { decodeCell } from './cell.js'
import {
  COLUMNS,
  type Doc,
  decodePiece,
  encodePiece,
  MAX_POSTS,
  POSTS_PER_BLOCK,
  TERM_COLUMNS,
} from './piece.js'

/** Terms in a piece, counted once for each post. With ordinary prose a full piece just fills a chunk per cell. */
const MAX_WEIGHT = 150_000
const LAYOUT = 'data/search.json'
const YEAR_1000 = Date.UTC(1000, 0)

interface StoredPiece {
  first: string
  last: string
  posts: number
  weight: number
}

interface Layout {
  file: string
  pieces: StoredPiece[]
  /** Bytes in each cell, in file order. */
  sizes: number[]
}

/** A piece, with its cells either at hand or as the addresses of their stored chunks. */
type Piece = StoredPiece & { cells: (Buffer | Address[])[] }
type Item = Piece | Doc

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

  constructor(private readonly pages: Pages) {}

  add(key: string, shown: string[], prominent: string, words: Int32Array): void {
    const marked = termsOf(prominent, false).map((term) => term | 1)
    const terms = new Int32Array(marked.length + words.length)
    terms.set(marked)
    terms.set(words, marked.length)
    this.added.push({ key, shown, terms })
  }

  remove(key: string): void {
    this.removed.add(key)
  }

  async save(): Promise<void> {
    const { site } = this.pages
    const stored = await site.get(LAYOUT)
    if (stored && this.added.length === 0 && this.removed.size === 0) return
    const old: Layout | undefined =
      stored && JSON.parse(String(await readFile(site.chunks, stored.ref, LIMITS.jsonBytes)))
    const items: Item[] = []
    for (const piece of old ? await this.storedPieces(old) : []) {
      const loses = [...this.removed].some((key) => piece.first <= key && key <= piece.last)
      items.push(
        ...(loses ? (await this.docsOf(piece)).filter(({ key }) => !this.removed.has(key)) : [piece]),
      )
    }
    let pieces = await this.cut(items.concat(this.added.splice(0)), 0)
    // A piece that is left alone loses its padding.
    if (pieces.length === 1 && Array.isArray(pieces[0]?.cells[0]))
      pieces = await this.cut(await this.docsOf(pieces[0]), 0)
    if (old) site.remove(`search/${old.file}`)
    this.write(pieces)
  }

  private async storedPieces({ file, pieces, sizes }: Layout): Promise<Piece[]> {
    const { site } = this.pages
    const address = (await site.get(`search/${file}`))?.ref as Address
    const whole = pieces.length < 2 ? await readFile(site.chunks, address, LIMITS.catalogueBytes) : undefined
    const leaves = whole
      ? []
      : await leafAddresses(site.chunks, { address, size: (await openFile(site.chunks, address)).size })
    let offset = 0
    const cells = sizes.map((size) => {
      const [start, end] = [offset, offset + size]
      offset = end
      return whole?.subarray(start, end) ?? leaves.slice(start / CHUNK_SIZE, end / CHUNK_SIZE)
    })
    return pieces.map((piece, row) => ({
      ...piece,
      cells: cells.filter((_, i) => i % pieces.length === row),
    }))
  }

  private async docsOf(item: Item): Promise<Doc[]> {
    if (isDoc(item)) return [item]
    const read = async (address: Address) => (await openFile(this.pages.site.chunks, address)).bytes
    const cells = await mapLimited(item.cells, 16, async (cell) =>
      Buffer.isBuffer(cell) ? cell : Buffer.concat(await Promise.all(cell.map(read))),
    )
    return decodePiece(cells)
  }

  /** Pieces for `items`, whose keys agree before `bit`. A stored piece is opened only if it has to change. */
  private async cut(items: Item[], bit: number): Promise<Piece[]> {
    const sum = (of: (item: Item) => number) => items.reduce((total, item) => total + of(item), 0)
    const posts = sum((item) => (isDoc(item) ? 1 : item.posts))
    const weight = sum((item) => (isDoc(item) ? item.terms.length : item.weight))
    if (posts === 0) return []
    if (posts === 1 || (posts <= MAX_POSTS && weight <= MAX_WEIGHT) || bit >= 96) {
      const [only] = items as [Item]
      if (items.length === 1 && !isDoc(only)) return [only]
      const docs = (await Promise.all(items.map((item) => this.docsOf(item)))).flat()
      docs.sort((a, b) => (a.key < b.key ? -1 : 1))
      return [
        { first: docs[0]?.key ?? '', last: docs.at(-1)?.key ?? '', posts, weight, cells: encodePiece(docs) },
      ]
    }
    const halves: [Item[], Item[]] = [[], []]
    for (const item of items) {
      const straddles = !isDoc(item) && bitOf(item.first, bit) !== bitOf(item.last, bit)
      for (const part of straddles ? await this.docsOf(item) : [item]) {
        halves[bitOf(isDoc(part) ? part.key : part.first, bit)]?.push(part)
      }
    }
    return [...(await this.cut(halves[0], bit + 1)), ...(await this.cut(halves[1], bit + 1))]
  }

  private write(pieces: Piece[]): void {
    const { site } = this.pages
    const writer = new FileWriter(site.chunks)
    const sizes: number[] = []
    for (let column = 0; column < COLUMNS; column++) {
      for (const { cells } of pieces) {
        const cell = cells[column] as Buffer | Address[]
        if (Buffer.isBuffer(cell)) {
          const size = pieces.length > 1 ? Math.ceil(cell.length / CHUNK_SIZE) * CHUNK_SIZE : cell.length
          writer.write(Buffer.concat([cell], size))
          sizes.push(size)
        } else {
          for (const address of cell) writer.reuse(address)
          sizes.push(cell.length * CHUNK_SIZE)
        }
      }
    }
    // A page that was loaded before the layout changed finds no file of its name, instead of wrong offsets.
    const file = `index-${digest(sizes.join(), 8)}.bin`
    site.place(`search/${file}`, writer.end().address, 'application/octet-stream')
    site.writeJson(LAYOUT, {
      file,
      sizes,
      pieces: pieces.map(({ first, last, posts, weight }) => ({ first, last, posts, weight })),
    })

    const layout = { file, pieces: pieces.length, termColumns: TERM_COLUMNS, block: POSTS_PER_BLOCK, sizes }
    const prelude = `const layout = ${JSON.stringify(layout)};\n${termsOf}\n${decodeCell}\n`
    this.pages.write('search/index.html', 'search', { title: 'Search', canonical: false }, () => ({
      prelude,
    }))
  }
}
