import { stringOf } from '#base/bytes'
import { LIMITS } from '../post/limits.js'
import { readFile } from '../swarm/chunks/file-reader.js'
import type { Pages } from './pages.js'
import { hrefTo } from './paths.js'

const RECORD = 'data/tags.json'

/** The page of all tags. It has no counts, so most posts leave it alone. `changes` has each tag's name, unless it is gone. */
export async function writeAllTags(pages: Pages, changes: Map<string, string | undefined>): Promise<void> {
  const { site } = pages
  const stored = await site.get(RECORD)
  if (stored && changes.size === 0) return
  const before = stored ? stringOf(await readFile(site.chunks, stored.ref, LIMITS.catalogueBytes)) : '[]'
  const tags = [...new Map<string, string | undefined>([...JSON.parse(before), ...changes])]
    .filter(([, name]) => name !== undefined)
    .sort(([a], [b]) => (a < b ? -1 : 1))
  if (site.writeJson(RECORD, tags) === stored?.ref) return
  pages.write('tags/index.html', 'tags', { title: pages.t('tags') }, (root) => ({
    tags: tags.map(([slug, name]) => ({ name, href: hrefTo(root, `tags/${slug}/`) })),
  }))
}
