import { join, relative, sep } from 'node:path'
import { isTimeZone } from '../../post/dates.js'
import { languageTag, type OldBlog } from '../convert/model.js'
import { MARKDOWN } from '../sites/files.js'
import { fromBase } from '../sites/urls.js'
import { AuthorFiles } from './author-files.js'
import { findSite, siteFiles } from './find-site.js'
import { type Reading, readPost } from './read-post.js'

const MEDIA_DIRS = ['static', 'public', 'assets', '', 'src', 'content', 'source']

/** `undefined` if the folder has no Markdown. `own` is the blog that is imported into, which may lie inside it. */
export function markdownFolder(dir: string, own: string): OldBlog | undefined {
  const site = findSite(dir)
  const { root, generator } = site
  const within = dir.startsWith(root + sep) ? relative(root, dir).split(sep).join('/') : ''
  const files = siteFiles(site, within).filter(
    ({ path }) => !join(root, path).startsWith(join(own, 'content') + sep),
  )
  if (!files.some(({ path }) => MARKDOWN.test(path) || path.endsWith('.html'))) return undefined

  const { author, ...facts } = generator.facts(site)
  const posts = files.filter(({ role, skipped }) => role !== 'page' && !skipped)
  const feeds = [...new Set(generator.feeds?.(site, posts).map(fromBase))]
  const reading: Reading = {
    site,
    author,
    authors: new AuthorFiles(site),
    zone: facts.timezone && isTimeZone(facts.timezone) ? facts.timezone : 'UTC',
    lang: languageTag(facts.lang) ?? 'en',
    hasFeed: feeds.length > 0,
    hides: generator.hides?.(site, files),
  }
  const mediaDirs = [...MEDIA_DIRS, ...(generator.mediaDirs?.(site) ?? [])].map((name = '') =>
    join(root, name),
  )
  return {
    kind: generator.name,
    ...facts,
    root,
    feeds,
    mediaDirs: [...new Set(mediaDirs)],
    builtDir: generator.builtDir,
    findsByName: generator.findsByName,
    *posts(skipped) {
      for (const file of files) {
        const origin = relative(dir, join(root, file.path)).split(sep).join('/')
        const post = file.skipped ?? readPost(reading, file, origin)
        if (typeof post === 'string') skipped(origin, { kind: post })
        else yield post
      }
    },
  }
}
