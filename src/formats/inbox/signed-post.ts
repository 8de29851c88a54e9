/*
 * One post, signed by itself. A feed has only one next update, so a post that waits cannot be one: this can go out in any
 * order, whatever its author publishes meanwhile. The entry names the source and every file by its hash.
 */

import * as v from 'valibot'
import { bytesOf } from '#base/bytes'
import { checkVersion } from '../../base/errors.js'
import { toHex, unhex } from '../../base/hex.js'
import { LIMITS } from '../../post/limits.js'
import { digest } from '../../post/names.js'
import { invalid } from '../../swarm/chunks/errors.js'
import { type Owner, recoverOwner, type Signer } from '../../swarm/chunks/signer.js'
import { Entry, Instant, publishedFiles } from '../entry.js'
import { revisionOf } from '../journal.js'
import { parseJson } from '../parts/json-file.js'
import { Handle, hexOf, list, Ref, validate } from '../parts/schema.js'
import { marksOf, type Withdrawal } from '../withdrawn.js'

export const SIGNED_POST_VERSION = 1

const Terms = v.object({
  version: v.literal(SIGNED_POST_VERSION),
  blog: Ref,
  handle: Handle,
  /** When it was signed, and the instant before which it must not go out. */
  at: Instant,
  due: v.optional(Instant),
  entry: Entry,
  /** The marks of the revisions that it may take the place of. With none, it is a new post. */
  replaces: list(hexOf(8), 50),
  /** The `at` of each withdrawal of this post that its author had made. A further one calls it off. */
  withdrawn: list(v.string(), 1000),
})
export type Terms = v.InferOutput<typeof Terms>

/** `text` is the JSON of the terms. */
export const SignedPost = v.object({
  text: v.pipe(v.string(), v.maxLength(2 * LIMITS.entryBytes)),
  signature: hexOf(65),
})
export type SignedPost = v.InferOutput<typeof SignedPost>

const messageOf = (text: string) => bytesOf(`waggle-post ${text}`)

export function signPost(signer: Signer, terms: Omit<Terms, 'version'>): SignedPost {
  const text = JSON.stringify({ version: SIGNED_POST_VERSION, ...terms })
  return { text, signature: toHex(signer.sign(messageOf(text))) }
}

/** Says nothing of who has signed them. */
export function termsOf({ text }: SignedPost): Terms {
  const data = parseJson(bytesOf(text), 'a signed post')
  checkVersion('A signed post', data, SIGNED_POST_VERSION)
  return validate(Terms, data, (why) => invalid(`a signed post is malformed: ${why}`))
}

export const signerOf = ({ text, signature }: SignedPost): Owner | undefined =>
  recoverOwner(messageOf(text), unhex(signature))

export const revisionMark = (entry: Entry): string => digest(JSON.stringify(revisionOf(entry)), 16)

/** Through the schema, which puts the fields in their order. */
export const isSameEntry = (a: Entry, b: Entry): boolean =>
  JSON.stringify(v.parse(Entry, a)) === JSON.stringify(v.parse(Entry, b))

export const namesOf = ({ slug, formerly = [] }: Entry): string[] => [slug, ...formerly]

export const refsOf = ({ source, files }: Entry): string[] => [
  ...new Set([source, ...publishedFiles(files).map(({ ref }) => ref)]),
]

/** The `at` of each withdrawal of a post by one of its slugs. */
export function withdrawalsOf(entry: Entry, all: Withdrawal[]): string[] {
  const own = namesOf(entry).map((slug) => marksOf({ slug, title: '' }, []).names[0])
  return all.flatMap(({ at, marks }) => (marks.some((mark) => own.includes(mark)) ? at : []))
}

/** The post of a site that an entry is a version of, whichever of the two has been renamed. */
export const counterpartOf = (entry: Entry, site: Entry[]): Entry | undefined =>
  site.find(({ slug }) => slug === entry.slug) ??
  site.find(({ slug, formerly }) => entry.formerly?.includes(slug) || formerly?.includes(entry.slug))

/**
 * How a signed post stands to its author's own site: the site is `behind` it, has `taken` it in, has gone on to something
 * `other` in its place, or has `withdrawn` it. The homepage and her machine both go by this.
 */
export function standingTo(terms: Terms, site: Entry[], withdrawn: Withdrawal[]) {
  const current = counterpartOf(terms.entry, site)
  if (current && isSameEntry(current, terms.entry)) return 'taken'
  if (withdrawalsOf(terms.entry, withdrawn).some((at) => !terms.withdrawn.includes(at))) return 'withdrawn'
  return !current || terms.replaces.includes(revisionMark(current)) ? 'behind' : 'other'
}
