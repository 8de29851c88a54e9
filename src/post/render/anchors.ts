/** The ids of a post's headings, and the links that mean them. */

import { decodeLink } from '../links.js'
import { slugify } from '../names.js'
import type { Body } from './body.js'
import { idsIn, referencesIn } from './body.js'

/** As GitHub and Hugo make them, so that links into imported posts keep working. */
export const anchorOf = (text: string): string =>
  text
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N} _-]/gu, '')
    .replaceAll(' ', '-') || slugify(text)

/** Hands out each id once. The page around a post has `main`. */
export class Anchors {
  private readonly used = new Map([['main', 1]])

  take(name: string): string {
    let id = name
    while (this.used.has(id)) {
      const count = this.used.get(name) ?? 1
      this.used.set(name, count + 1)
      id = `${name}-${count}`
    }
    this.used.set(id, 1)
    return id
  }
}

/** Generators and editors differ in what they make of case, accents and punctuation. */
const gist = (text: string) =>
  text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '')

/** Points each link within the post that misses, and can only mean one heading, at that heading. */
export function mendAnchors(body: Pick<Body, 'parts' | 'headings'>): void {
  let known: { ids: Set<string>; byGist: Map<string, string> } | undefined
  for (const link of referencesIn(body)) {
    if (link.tag !== 'a' || !link.href.startsWith('#') || link.attributes.class === 'anchor') continue
    known ??= {
      ids: idsIn(body),
      byGist: new Map(
        body.headings
          .toReversed()
          .flatMap(({ id, text }) => [text, id].map((name) => [gist(name), id] as const)),
      ),
    }
    const written = decodeLink(link.href.slice(1))
    const id = known.ids.has(written) || gist(written) === '' ? undefined : known.byGist.get(gist(written))
    if (id) link.href = `#${id}`
  }
}
