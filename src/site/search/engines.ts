/** What a site tells search engines, besides its sitemap. */

import { unlessFaulty } from '../../base/errors.js'
import type { Entry } from '../../formats/entry.js'
import { LIMITS } from '../../post/limits.js'
import { closesComments, type Indexing, indexingOf } from '../../post/source/indexing.js'
import { decodeText } from '../../post/text.js'
import type { ChunkSource } from '../../swarm/chunks/chunk.js'
import { readFile } from '../../swarm/chunks/file-reader.js'

/** From the source and not the catalogue, so that it is honoured whichever release its author has. */
export async function storedWishes(
  chunks: ChunkSource,
  { source }: Entry,
): Promise<Indexing & { isClosed?: boolean }> {
  const bytes = await readFile(chunks, source, LIMITS.sourceBytes)
  const text = unlessFaulty(() => decodeText(bytes).text) ?? ''
  return { ...indexingOf(text), isClosed: closesComments(text) }
}

/** A sitemap lists only what is to be found at that very address. */
export const isInSitemap = ({ canonical, noindex, unmapped }: Indexing, own?: string): boolean =>
  !noindex && !unmapped && (!canonical || canonical.replace(/\/$/, '') === own?.replace(/\/$/, ''))

/** JSON-LD that is safe inside a `<script>`. It is in every post's page, so it has only what search results show. */
export function articleData({ title, date, updated }: Entry, authors: string[], image?: string): string {
  const people = authors.map((name) => ({ '@type': 'Person', name }))
  return JSON.stringify({
    '@context': 'https://schema.org',
    '@type': 'BlogPosting',
    headline: title,
    datePublished: date.replace('.000', ''),
    dateModified: updated?.replace('.000', ''),
    author: people.length > 1 ? people : people[0],
    image,
  }).replaceAll('<', '\\u003c')
}
