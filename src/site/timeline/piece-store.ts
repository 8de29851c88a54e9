/*
 * Where the pieces of a timeline are kept: each in a file of its own, or the newest ones inside the root's.
 *
 * A new post changes a piece at every level, and each file costs a node or two of the manifest besides. So a list
 * that only the aggregator reads has the last part of its root inline, and that part's last, and so on. A new post then
 * changes the end of one file. Its path continues that of the list's page, which adds one node to the manifest.
 */

import { stringOf } from '#base/bytes'
import { mapLimited } from '../../base/concurrency.js'
import { LIMITS } from '../../post/limits.js'
import type { Address } from '../../swarm/chunks/chunk.js'
import { readFile } from '../../swarm/chunks/file-reader.js'
import type { Website } from '../../swarm/manifests/website.js'

export interface Part {
  key: string
  count: number
  ref: Address
}

/** Oldest first, so that a new post changes only the last chunk of its piece. */
export type Piece<T> = { posts: T[]; parts?: undefined } | { parts: Part[]; posts?: undefined }

/** A piece's name in paths. A run of ten days is `2025-03-1x`, so that it cannot be taken for the 1st. */
export const pieceName = (key: string): string => (key === '' ? 'all' : key.length === 9 ? `${key}x` : key)

type Packed<T> = { posts: T[] } | { parts: (Part | { key: string; piece: Packed<T>; count: number })[] }

/** The reference of a piece that has no file of its own, or none yet. */
const HELD = 'held '

export class PieceStore<T> {
  private readonly pieces = new Map<Address, Promise<Piece<T>>>()
  /** The keys of the pieces that are stored inline. */
  private readonly inline = new Set<string>()
  private held = 0

  /** With `page`, the root is beside that page and has the newest pieces in it. */
  constructor(
    private readonly site: Website,
    private readonly dir: string,
    private readonly page?: string,
  ) {}

  async rootRef(): Promise<Address | undefined> {
    return (await this.site.get(this.path('')))?.ref
  }

  read(ref: Address): Promise<Piece<T>> {
    const piece =
      this.pieces.get(ref) ??
      readFile(this.site.chunks, ref, LIMITS.catalogueBytes).then((bytes) =>
        this.unpack(JSON.parse(stringOf(bytes))),
      )
    this.pieces.set(ref, piece)
    return piece
  }

  /** The root is in the site only after `finish`. */
  write(key: string, piece: Piece<T>): Address {
    return this.keep(this.page ? HELD + this.held++ : this.site.writeJson(this.path(key), piece), piece)
  }

  remove(key: string): void {
    if (!this.inline.has(key)) this.site.remove(this.path(key))
  }

  async finish(root: Address): Promise<void> {
    if (!this.page) return
    const piece = await this.read(root)
    this.keep(this.site.writeJson(this.path(''), await this.pack(piece)), piece)
  }

  private keep(ref: Address, piece: Piece<T>): Address {
    this.pieces.set(ref, Promise.resolve(piece))
    return ref
  }

  private unpack(packed: Packed<T>): Piece<T> {
    if ('posts' in packed) return packed
    const parts = packed.parts.map((part) => {
      if ('ref' in part) return part
      this.inline.add(part.key)
      return { key: part.key, count: part.count, ref: this.keep(HELD + this.held++, this.unpack(part.piece)) }
    })
    return { parts }
  }

  private async pack(piece: Piece<T>): Promise<Packed<T>> {
    if (piece.posts) return piece
    const { key, count, ref } = piece.parts.at(-1) as Part
    this.remove(key)
    const older = await this.filed(piece.parts.slice(0, -1))
    // The count comes last, so that a new post changes nothing before itself.
    return { parts: [...older, { key, piece: await this.pack(await this.read(ref)), count }] }
  }

  /** The same parts, each with a file. */
  private filed(parts: Part[]): Promise<Part[]> {
    return mapLimited(parts, 1, async (part) => {
      if (!part.ref.startsWith(HELD)) return part
      const piece = await this.read(part.ref)
      const stored = piece.parts ? { parts: await this.filed(piece.parts) } : piece
      return { ...part, ref: this.site.writeJson(this.path(part.key), stored) }
    })
  }

  private path(key: string): string {
    return key === '' && this.page ? `${this.page}.json` : `${this.dir}${pieceName(key)}.json`
  }
}
