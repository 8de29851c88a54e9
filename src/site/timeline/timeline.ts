/*
 * A list of posts that is stored in pieces cut by date.
 *
 * Each post has a key such as 2025-03-14-093000000-9f2c…: its time on the site's clock, then a hash. A piece
 * holds every post whose key starts with the piece's own. When it would hold more than the limit, it holds
 * the list of its parts instead: a year becomes months, a month becomes runs of ten days, and so on down to
 * the hash, so even ten thousand posts of one instant end up in small pieces.
 *
 * The shape depends only on which posts there are, not on the order in which they came. Adding, moving or
 * removing a post rewrites one piece and the few small lists above it. Parts are named by their Swarm
 * reference, so two versions can be compared without opening what they share.
 */

import { mapLimited } from '../../base/concurrency.js'
import { CUTS, PIECE_POSTS } from '../../formats/catalogue.js'
import { wallTime } from '../../post/dates.js'
import { digest } from '../../post/names.js'
import type { Address } from '../../swarm/chunks/chunk.js'
import type { Part, Piece, PieceStore } from './piece-store.js'

export interface Dated {
  handle?: string
  slug: string
  date: string
}

export const idOf = (post: Dated): string => `${post.handle ?? ''}/${post.slug}`

/** The lengths of a key that name a month, a day and an instant. */
export const [MONTH_KEY, DAY_KEY, INSTANT_KEY] = [7, 10, 20]

export const instantOf = ({ date }: Dated, zone: string): string =>
  wallTime(date, zone).replace('T', '-').replace(/[:.]/g, '')

export const keyOf = (post: Dated, zone: string): string =>
  `${instantOf(post, zone)}-${digest(idOf(post), 16)}`

const naturally = (post: Dated) =>
  `${post.slug.replace(/\d+/g, (number) => number.padStart(20, '0'))} ${idOf(post)}`

/** Oldest first. Posts of one instant go by slug, with part-9 before part-10. */
export const inOrder = (a: Dated, b: Dated): number =>
  (a.date === b.date ? naturally(a) < naturally(b) : a.date < b.date) ? -1 : 1

/** Later than any instant. */
export const END = 'z'

const partKey = (key: string, parent: string) =>
  key.slice(
    0,
    CUTS.find((cut) => cut > parent.length),
  )

/** A post's key, and the post itself unless it is to be removed. */
type Change<T> = { key: string; id: string; post?: T }

export class Timeline<T extends Dated> {
  /** The pieces that `save` wrote, and as `undefined` those that it dropped. */
  readonly changed = new Map<string, Piece<T> | undefined>()
  /** The pieces of posts that `save` made or dropped, as against rewrote. */
  readonly reshaped = new Set<string>()
  /** The root before `save`, and the instant of each post that it added, replaced or removed. */
  saved?: { before: Piece<T>; instants: Map<string, string[]> }
  private readonly changes: Change<T>[] = []

  constructor(
    private readonly store: PieceStore<T>,
    readonly zone: string,
    private readonly limit = PIECE_POSTS,
  ) {}

  add(post: T): void {
    this.changes.push(this.asChange(post))
  }

  remove(post: Dated): void {
    this.changes.push({ key: keyOf(post, this.zone), id: idOf(post) })
  }

  rootRef(): Promise<Address | undefined> {
    return this.store.rootRef()
  }

  async root(): Promise<Piece<T>> {
    const ref = await this.rootRef()
    return ref ? this.read(ref) : { posts: [] }
  }

  read(ref: Address): Promise<Piece<T>> {
    return this.store.read(ref)
  }

  /** The piece of posts in which a post with this key is, or would be. */
  async pieceFor(key: string): Promise<{ key: string; posts: T[] }> {
    let [piece, own] = [await this.root(), '']
    while (piece.parts) {
      const part = piece.parts.find((candidate) => key.startsWith(candidate.key))
      if (!part) return { key: own, posts: [] }
      ;[piece, own] = [await this.read(part.ref), part.key]
    }
    return { key: own, posts: piece.posts }
  }

  /** The key of the piece of posts next to `key`, which need not exist itself. A day counts as one piece. */
  async neighbour(key: string, side: 'older' | 'newer', within?: Piece<T>): Promise<string | undefined> {
    const { parts = [] } = within ?? (await this.root())
    for (const part of side === 'older' ? parts.toReversed() : parts) {
      const above = key.startsWith(part.key)
      if (part.key.startsWith(key) || !(above || part.key < key === (side === 'older'))) continue
      const isLast = part.count <= this.limit || part.key.length >= DAY_KEY
      const found = !isLast
        ? await this.neighbour(key, side, await this.read(part.ref))
        : above
          ? undefined
          : part.key
      if (found !== undefined) return found
    }
    return undefined
  }

  async pieceAt(key: string, within?: Piece<T>): Promise<Piece<T>> {
    const piece = within ?? (await this.root())
    const part = piece.parts?.find((candidate) => key.startsWith(candidate.key))
    return part ? this.pieceAt(key, await this.read(part.ref)) : piece
  }

  /** The posts in runs, each in order, going to one side from the run that an instant is in. */
  async *runsFrom(
    instant: string,
    side: 'older' | 'newer',
    piece: Piece<T>,
    key = '',
  ): AsyncGenerator<[key: string, posts: T[]]> {
    if (piece.posts) return yield [key, piece.posts]
    // Below an instant, pieces are cut by hash.
    if (key.length >= INSTANT_KEY) return yield [key, (await this.all(piece)).sort(inOrder)]
    for (const part of side === 'older' ? piece.parts.toReversed() : piece.parts) {
      const own = instant.slice(0, part.key.length)
      if (side === 'older' ? part.key <= own : part.key >= own)
        yield* this.runsFrom(instant, side, await this.read(part.ref), part.key)
    }
  }

  async newest(within: Piece<T>): Promise<T | undefined> {
    for await (const [, posts] of this.runsFrom(END, 'older', within)) return posts.at(-1)
    return undefined
  }

  /** Every piece of posts, oldest first. */
  async leaves(within?: Piece<T>, key = ''): Promise<{ key: string; posts: T[] }[]> {
    const piece = within ?? (await this.root())
    if (piece.posts) return [{ key, posts: piece.posts }]
    return (
      await mapLimited(piece.parts, 4, async (part) => this.leaves(await this.read(part.ref), part.key))
    ).flat()
  }

  async all(within?: Piece<T>): Promise<T[]> {
    return (await this.leaves(within)).flatMap((leaf) => leaf.posts)
  }

  /** Writes the changes into the site. A timeline with no posts leaves nothing behind, unless `keepEmpty`. */
  async save(keepEmpty = false): Promise<void> {
    const ref = await this.rootRef()
    if (this.changes.length === 0 && (ref || !keepEmpty)) return
    const instants = new Map<string, string[]>()
    for (const { key, id } of this.changes) {
      const instant = key.slice(0, INSTANT_KEY)
      if (!instants.get(instant)?.push(id)) instants.set(instant, [id])
    }
    this.saved = { before: await this.root(), instants }
    const root = await this.edit('', ref, this.changes.splice(0))
    const kept = root ?? (keepEmpty ? this.write('', { posts: [] }, 0) : undefined)
    if (kept) await this.store.finish(kept.ref)
  }

  private async edit(key: string, ref: Address | undefined, changes: Change<T>[]): Promise<Part | undefined> {
    const piece = ref ? await this.read(ref) : { posts: [] }
    if (!ref) this.reshaped.add(key)
    if (piece.posts) {
      const posts = new Map(
        [...piece.posts.map((post) => this.asChange(post)), ...changes].map((c) => [c.id + c.key, c]),
      )
      return this.build(
        key,
        [...posts.values()].filter((change) => change.post),
      )
    }

    const parts = new Map<string, Part | undefined>(piece.parts.map((part) => [part.key, part]))
    await mapLimited([...groupByPart(changes, key)], 4, async ([child, group]) => {
      parts.set(child, await this.edit(child, parts.get(child)?.ref, group))
    })
    const kept = [...parts.values()].filter((part) => part !== undefined)
    if (countIn(kept) > this.limit) return this.writeParts(key, kept)
    // Few enough are left for one piece, so each part was a piece of posts.
    const posts = (await this.leaves({ parts: kept })).flatMap((leaf) => leaf.posts)
    for (const part of kept) this.drop(part.key)
    this.reshaped.add(key)
    return this.build(
      key,
      posts.map((post) => this.asChange(post)),
    )
  }

  private build(key: string, posts: Change<T>[]): Part | undefined {
    if (posts.length === 0) return this.drop(key)
    if (posts.length > this.limit && key.length < (CUTS.at(-1) as number)) {
      this.reshaped.add(key)
      return this.writeParts(
        key,
        [...groupByPart(posts, key)].map(([child, group]) => this.build(child, group) as Part),
      )
    }
    const sorted = posts.map((change) => change.post as T).sort(inOrder)
    return this.write(key, { posts: sorted }, sorted.length)
  }

  private writeParts(key: string, parts: Part[]): Part {
    return this.write(key, { parts: parts.sort((a, b) => (a.key < b.key ? -1 : 1)) }, countIn(parts))
  }

  private write(key: string, piece: Piece<T>, count: number): Part {
    const ref = this.store.write(key, piece)
    this.changed.set(key, piece)
    return { key, count, ref }
  }

  private drop(key: string): undefined {
    this.store.remove(key)
    this.changed.set(key, undefined)
    this.reshaped.add(key)
  }

  private asChange(post: T): Change<T> {
    return { key: keyOf(post, this.zone), id: idOf(post), post }
  }
}

export const countIn = (parts: Part[]) => parts.reduce((sum, part) => sum + part.count, 0)

function groupByPart<T>(changes: Change<T>[], parent: string): Map<string, Change<T>[]> {
  const groups = new Map<string, Change<T>[]>()
  for (const change of changes) {
    const key = partKey(change.key, parent)
    if (!groups.get(key)?.push(change)) groups.set(key, [change])
  }
  return groups
}
