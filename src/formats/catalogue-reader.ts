/** The one door for an author's published posts: signed bytes go in, validated values come out. */

import { forEachLimited } from '../base/concurrency.js'
import { LIMITS } from '../post/limits.js'
import { oneLine } from '../post/text.js'
import type { Address, ChunkSource } from '../swarm/chunks/chunk.js'
import { invalid, isFault } from '../swarm/chunks/errors.js'
import { readFile } from '../swarm/chunks/file-reader.js'
import { CataloguePiece, CUTS } from './catalogue.js'
import { Entry } from './entry.js'
import { parseJson } from './parts/json-file.js'
import { validate } from './parts/schema.js'

export interface RefusedPost {
  slug: string
  reason: string
}

export interface Difference {
  /** Entries that are new or have changed, and the ones among them that are malformed. */
  entries: Entry[]
  refused: RefusedPost[]
  /** Slugs that are no longer there. */
  gone: string[]
}

/** What has changed between two catalogues, opening only the pieces that differ. With no `from`: everything. */
export async function compareCatalogues(
  source: ChunkSource,
  from: Address | undefined,
  to: Address,
  piecesAtOnce?: number,
): Promise<Difference> {
  const [before, after] = [new Side(source, from), new Side(source, to)]
  for (let depth = 0; before.level.size + after.level.size > 0; depth++) {
    if (depth > CUTS.length + 1) throw invalid('the catalogue is nested too deeply')
    for (const ref of before.level) if (after.level.delete(ref)) before.level.delete(ref)
    await Promise.all([before.descend(), after.descend(piecesAtOnce)])
  }

  const gone = [...before.posts.keys()].filter((slug) => !after.posts.has(slug))
  const changed = [...after.posts.values()].filter(
    (post) =>
      !before.posts.has(post.slug) || JSON.stringify(before.posts.get(post.slug)) !== JSON.stringify(post),
  )
  return {
    entries: changed.filter((post): post is Entry => !('reason' in post)),
    refused: changed.filter((post) => 'reason' in post),
    gone,
  }
}

/** At least `count` of the newest entries, in no order, without opening the pieces of the others. */
export async function newestEntries(source: ChunkSource, root: Address, count: number) {
  const [side, waiting] = [new Side(source, undefined), [root]]
  while (side.posts.size < count && waiting.length > 0) {
    side.level = new Set(waiting.splice(-1))
    await side.descend()
    waiting.push(...side.level)
  }
  const entries = [...side.posts.values()].filter((post): post is Entry => !('reason' in post))
  return { entries, isAll: waiting.length === 0 }
}

function checkEntry(post: unknown): Entry | RefusedPost {
  try {
    return validate(Entry, post, invalid)
  } catch (error) {
    if (!isFault(error, 'invalid')) throw error
    const slug = (post as { slug?: unknown } | null)?.slug
    return {
      slug: typeof slug === 'string' ? oneLine(slug.slice(0, 200)) : '?',
      reason: oneLine(error.message),
    }
  }
}

/** One catalogue, opened a level at a time, within the limits. */
class Side {
  level: Set<Address>
  readonly posts = new Map<string, Entry | RefusedPost>()
  private bytes = 0
  private items = 0

  constructor(
    private readonly source: ChunkSource,
    root: Address | undefined,
  ) {
    this.level = new Set(root ? [root] : [])
  }

  async descend(atOnce = 8): Promise<void> {
    const refs = [...this.level]
    const pieces: { parts: { ref: Address }[]; posts: (Entry | RefusedPost)[] }[] = []
    await forEachLimited(refs.entries(), atOnce, async ([i, ref]) => {
      const bytes = await readFile(this.source, ref, LIMITS.pieceBytes)
      // Even an empty piece counts, so that a catalogue cannot be endless by being empty.
      this.bytes += Math.max(bytes.length, 1024)
      if (this.bytes > LIMITS.catalogueBytes)
        throw invalid(`the catalogue is over ${LIMITS.catalogueBytes >> 20} MB`)
      const piece = validate(CataloguePiece, parseJson(bytes, 'a piece of the catalogue'), (why) =>
        invalid(`the catalogue's ${why}`),
      )
      this.items += piece.posts.length + piece.parts.length
      if (this.items > LIMITS.catalogueItems)
        throw invalid(`the catalogue has over ${LIMITS.catalogueItems} items`)
      pieces[i] = { parts: piece.parts, posts: piece.posts.map(checkEntry) }
    })
    this.level = new Set(pieces.flatMap(({ parts }) => parts.map(({ ref }) => ref)))
    for (const post of pieces.flatMap(({ posts }) => posts)) this.posts.set(post.slug, post)
  }
}
