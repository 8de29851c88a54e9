/** An author's catalogue: `posts.json`, and the pieces that it leads to. site/timeline/ cuts and writes the pieces. */
import * as v from 'valibot'
import { checkVersion } from '../base/errors.js'
import type { Address, ChunkSource } from '../swarm/chunks/chunk.js'
import { invalid } from '../swarm/chunks/errors.js'
import { Manifest } from '../swarm/manifests/manifest.js'
import { Entry, Profile } from './entry.js'
import { readJsonAt } from './parts/json-file.js'
import { Hex, hexOf, list, Ref, refsIn, validate } from './parts/schema.js'

export const HEAD_FILE = 'posts.json'
export const CATALOGUE_VERSION = 1

export const CatalogueHead = v.object({
  version: v.literal(CATALOGUE_VERSION),
  author: Profile,
  catalogue: Ref,
  /** See author/members/members.ts. */
  readers: v.optional(
    v.object({ publisher: Hex, batch: Hex, list: Hex, epochs: list(Hex, 100_000), sealedList: v.string() }),
  ),
  /** The owners of the author's earlier feeds whose posts this one has taken over. */
  continues: v.optional(list(hexOf(20), 1000)),
  /** What the site was built with. Only its own author has a use for these. */
  build: v.optional(v.string()),
  settings: v.optional(v.unknown()),
})
export type CatalogueHead = v.InferOutput<typeof CatalogueHead>

/** The most posts that we put in a piece, and the lengths of key at which a larger one is cut. */
export const PIECE_POSTS = 40
export const CUTS = [
  4,
  7,
  9,
  10,
  13,
  14,
  15,
  16,
  17,
  18,
  19,
  20,
  ...Array.from({ length: 16 }, (_, i) => 22 + i),
]

export const CataloguePiece = v.object({
  posts: v.optional(list(v.unknown(), PIECE_POSTS * 25), []),
  parts: v.optional(list(v.object({ ref: Ref }), 10_000), []),
})

/** What a piece of a catalogue refers to: other pieces, and the sources, files and feeds of its posts. */
export const refsInPiece = (piece: unknown): Address[] =>
  refsIn(v.object({ ...CataloguePiece.entries, posts: v.array(Entry) }), piece)

/** `undefined` for a website that has no catalogue. */
export async function readCatalogueHead(
  source: ChunkSource,
  root: Address | undefined,
): Promise<CatalogueHead | undefined> {
  const data = await readJsonAt(new Manifest(source, root), HEAD_FILE)
  if (data === undefined) return undefined
  checkVersion(HEAD_FILE, data, CATALOGUE_VERSION)
  return validate(CatalogueHead, data, (why) => invalid(`${HEAD_FILE}: ${why}`))
}
