/*
 * The file that holds all but the newest posts of the search index, laid out as a grid.
 *
 * An index cut by term is cheap to ask, but a new post rewrites all of it. One cut by date is cheap to update,
 * but a reader has to fetch all of it. The grid does both. Posts are cut by date into pieces, terms by their start into
 * columns, and the file has the first column's cell of every piece, then the second's, each padded to whole chunks.
 *
 *   - A reader fetches one column for each word, with one Range request.
 *   - A change rewrites the cells of one piece. Every other chunk keeps its address, wherever it has moved to.
 *   - A cell takes in as many neighbouring columns as fit a chunk, and is repeated for each. Swarm stores it once.
 *
 * After the columns come the pieces' rows, which results are shown from, in blocks of JSON that are padded likewise.
 */

import { mapLimited } from '../../base/concurrency.js'
import { LIMITS } from '../../post/limits.js'
import { digest } from '../../post/names.js'
import { type Address, CHUNK_SIZE, type ChunkSink, makeChunk } from '../../swarm/chunks/chunk.js'
import { leafAddresses, openFile, readFile } from '../../swarm/chunks/file-reader.js'
import { FileWriter } from '../../swarm/chunks/file-writer.js'
import type { Website } from '../../swarm/manifests/website.js'
import { COLUMNS, cellOf } from './column.js'
import {
  type Doc,
  decodeDocs,
  encodeColumns,
  lengthsOf,
  type Row,
  rowOf,
  stemmersOf,
  weightOf,
} from './piece.js'
import type { Vocabulary } from './vocabulary.js'

const LAYOUT = 'data/search.json'
const ROWS_PER_BLOCK = 16

/** What is known of a piece without opening it: its lowest and highest key, and its size. */
export interface StoredPiece {
  first: string
  last: string
  posts: number
  weight: number
  stemmers: string[]
  /** A letter for each post. */
  lengths: string
}

/** One that stays as it is stored, or the sorted posts of a new one. */
export type Piece = StoredPiece | Doc[]

interface Layout {
  file?: string
  pieces: StoredPiece[]
  /** How many chunks each cell and block takes, in file order. */
  sizes: number[]
}

/** The chunks of a piece's cell for each column, and of each of its blocks. */
interface Parts {
  cells: Address[][]
  blocks: Address[][]
}

export class Grid {
  private parts?: Promise<Map<StoredPiece, Parts>>

  private constructor(
    private readonly site: Website,
    private readonly vocabulary: Vocabulary,
    private readonly layout: Layout,
  ) {}

  static async open(site: Website, vocabulary: Vocabulary): Promise<Grid> {
    const stored = await site.get(LAYOUT)
    const bytes = stored && (await readFile(site.chunks, stored.ref, LIMITS.jsonBytes))
    return new Grid(site, vocabulary, bytes ? JSON.parse(String(bytes)) : { pieces: [], sizes: [] })
  }

  get pieces(): StoredPiece[] {
    return this.layout.pieces
  }

  /** What the search page has to know. */
  get outline() {
    const { file, pieces, sizes } = this.layout
    const blocks = pieces.map(blocksIn)
    return {
      file,
      lengths: pieces.map(({ lengths }) => lengths),
      columns: COLUMNS,
      chunk: CHUNK_SIZE,
      block: ROWS_PER_BLOCK,
      blocks,
      sizes,
    }
  }

  async docsOf(piece: StoredPiece): Promise<Doc[]> {
    const { cells, blocks } = await this.partsOf(piece)
    const chunks = new Map<Address, Buffer>()
    await mapLimited([...new Set([...cells, ...blocks].flat())], 16, async (address) =>
      chunks.set(address, (await openFile(this.site.chunks, address)).bytes),
    )
    const join = (addresses: Address[] = []) => Buffer.concat(addresses.map((at) => chunks.get(at) as Buffer))
    const rows = blocks.flatMap((block): Row[] => JSON.parse(String(join(block)).split('\0', 1).join()))
    return decodeDocs(rows, (column) => join(cells[column]), this.vocabulary)
  }

  /** Writes the grid of `pieces` into the site, in place of this one. */
  async replace(pieces: Piece[]): Promise<Grid> {
    const { site } = this
    const parts = await mapLimited(pieces, 1, async (piece) =>
      Array.isArray(piece) ? writePiece(site.chunks, piece, this.vocabulary) : this.partsOf(piece),
    )
    const inOrder = [
      ...Array.from({ length: COLUMNS }, (_, column) => parts.map(({ cells }) => cells[column] ?? [])).flat(),
      ...parts.flatMap(({ blocks }) => blocks),
    ]
    const layout: Layout = { pieces: pieces.map(summaryOf), sizes: inOrder.map(({ length }) => length) }
    if (this.layout.file) site.remove(`search/${this.layout.file}`)
    if (pieces.length > 0) {
      const writer = new FileWriter(site.chunks)
      for (const address of inOrder.flat()) writer.reuse(address)
      // A page that was loaded before the layout changed finds no file of its name, instead of wrong offsets.
      layout.file = `index-${digest(String([layout.sizes, layout.pieces.map(blocksIn)]), 8)}.bin`
      site.place(`search/${layout.file}`, writer.end().address, 'application/octet-stream')
    }
    site.writeJson(LAYOUT, layout)
    return new Grid(site, this.vocabulary, layout)
  }

  private async partsOf(piece: StoredPiece): Promise<Parts> {
    this.parts ??= this.readParts()
    return (await this.parts).get(piece) as Parts
  }

  private async readParts(): Promise<Map<StoredPiece, Parts>> {
    const { chunks, base } = this.site
    const { file, pieces, sizes } = this.layout
    const address = (await base.get(`search/${file}`))?.ref as Address
    const leaves = await leafAddresses(chunks, { address, size: (await openFile(chunks, address)).size })
    let end = 0
    const inOrder = sizes.map((size) => {
      end += size
      return leaves.slice(end - size, end)
    })
    const blocks = inOrder.splice(COLUMNS * pieces.length)
    return new Map(
      pieces.map((piece, row) => {
        const cells = inOrder.filter((_, i) => i % pieces.length === row)
        return [piece, { cells, blocks: blocks.splice(0, blocksIn(piece)) }]
      }),
    )
  }
}

const blocksIn = ({ posts }: Pick<StoredPiece, 'posts'>) => Math.ceil(posts / ROWS_PER_BLOCK)

function summaryOf(piece: Piece): StoredPiece {
  if (!Array.isArray(piece)) return piece
  const [first = '', last = ''] = [piece[0]?.key, piece.at(-1)?.key]
  return {
    first,
    last,
    posts: piece.length,
    weight: weightOf(piece),
    stemmers: stemmersOf(piece),
    lengths: lengthsOf(piece),
  }
}

function writePiece(sink: ChunkSink, docs: Doc[], vocabulary: Vocabulary): Parts {
  const columns = encodeColumns(docs, vocabulary)
  const cells: Address[][] = []
  while (cells.length < COLUMNS) {
    let room = CHUNK_SIZE - 1
    const fitting = columns.slice(cells.length).filter(({ length }, i) => {
      room -= length
      return i === 0 || room >= 0
    })
    const cell = writePadded(sink, cellOf(cells.length, fitting))
    cells.push(...fitting.map(() => cell))
  }
  const blocks = Array.from({ length: blocksIn({ posts: docs.length }) }, (_, block) => {
    const rows = docs.slice(block * ROWS_PER_BLOCK, (block + 1) * ROWS_PER_BLOCK).map(rowOf)
    return writePadded(sink, Buffer.from(JSON.stringify(rows)))
  })
  return { cells, blocks }
}

function writePadded(sink: ChunkSink, bytes: Buffer): Address[] {
  return Array.from({ length: Math.ceil(bytes.length / CHUNK_SIZE) }, (_, i) => {
    const chunk = makeChunk(Buffer.concat([bytes.subarray(i * CHUNK_SIZE)], CHUNK_SIZE))
    sink.put(chunk)
    return chunk.address
  })
}
