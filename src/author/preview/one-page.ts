import type { Blog } from '../../folder/blog.js'
import type { SiteDesign } from '../../folder/site-edit.js'
import { loadTheme } from '../../folder/theme-files.js'
import { type Entry, type Profile, publishedFiles } from '../../formats/entry.js'
import { contentTypeOf } from '../../post/content-types.js'
import type { Body } from '../../post/render/body.js'
import { fileSizesOf } from '../../site/blocks/file-sizes.js'
import { commentsOn } from '../../site/comments.js'
import { Pages } from '../../site/pages.js'
import { homePostDir } from '../../site/paths.js'
import { preparePostPage } from '../../site/post-page.js'
import { type ChunkStore, ZERO_ADDRESS } from '../../swarm/chunks/chunk.js'
import { Manifest } from '../../swarm/manifests/manifest.js'
import { INDEX_DOCUMENT, Website } from '../../swarm/manifests/website.js'

/** A site that has only one post's page, as the homepage would show it. `scratch` must be no part of the folder's store. */
export async function onePage(
  blog: Blog,
  scratch: ChunkStore,
  design: SiteDesign,
  { handle, profile, entry, body }: { handle: string; profile: Profile; entry: Entry; body: Body },
): Promise<{ site: Manifest; dir: string }> {
  const authors = new Map([
    [handle, { ...profile, handle, owner: '0'.repeat(40), feedManifest: ZERO_ADDRESS }],
  ])
  const site = new Website(scratch)
  await design.writeFiles?.(site)
  const pages = new Pages(site, design.settings, authors, loadTheme(blog.dir).theme)
  const dir = homePostDir(handle, entry.slug)
  preparePostPage(pages, handle, { ...entry, isAhead: true }, body, {
    fileSizes: await fileSizesOf(scratch, entry),
    comments: await commentsOn(scratch, entry),
  })()
  await pages.posts.link(`${dir}index.html`, '')
  for (const [base, files] of [
    [dir, entry.files],
    [`authors/${handle}/avatar/`, [profile.avatar]],
  ] as const)
    for (const { name, ref } of publishedFiles(files && [...files]))
      site.place(base + name, ref, contentTypeOf(name))
  await site.describe({ [INDEX_DOCUMENT]: 'index.html' })
  return { site: new Manifest(scratch, await site.save()), dir }
}
