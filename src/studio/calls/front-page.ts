/** The published front page as it would be with other settings. Nothing of it is kept. */
import type { Blog } from '../../folder/blog.js'
import { previewDesign } from '../../folder/look/home-look.js'
import type { Originals } from '../../folder/look/originals.js'
import { adminFeeds } from '../../folder/own-feeds.js'
import { loadTheme } from '../../folder/theme-files.js'
import type { PublicConfig } from '../../formats/config.js'
import { readHomeState, shownAuthors } from '../../formats/homepage.js'
import { writeListing } from '../../site/listing.js'
import type { ListedPost } from '../../site/model.js'
import { Pages } from '../../site/pages.js'
import { PieceStore } from '../../site/timeline/piece-store.js'
import { changedStretches } from '../../site/timeline/stretches.js'
import { Timeline } from '../../site/timeline/timeline.js'
import { feedAddress } from '../../swarm/feeds/feed.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { Manifest } from '../../swarm/manifests/manifest.js'
import { INDEX_DOCUMENT, Website } from '../../swarm/manifests/website.js'
import type { Swarm } from '../../swarm/store/swarm.js'

const scratches = new WeakMap<Blog, Swarm>()

export async function frontPageWith(blog: Blog, config: PublicConfig, unsaved: Originals): Promise<Manifest> {
  const swarm = scratches.get(blog) ?? blog.swarm().with({ scratch: blog.scratchStore() })
  scratches.set(blog, swarm)
  const { home } = adminFeeds(blog)
  const root = new FeedLog(blog.store, home).head()?.root
  const state = await readHomeState(swarm, root)
  const { settings, writeFiles } = await previewDesign(
    blog,
    config,
    feedAddress(home),
    { source: swarm, root },
    unsaved,
  )

  const site = new Website(swarm, state && root)
  const pages = new Pages(site, settings, shownAuthors(state?.authors ?? []), loadTheme(blog.dir).theme)
  // The published list is in the order of the saved time zone.
  const timeline = new Timeline<ListedPost>(
    new PieceStore(site, 'data/archive/', 'index.html'),
    blog.config.timezone,
  )
  await timeline.save(true)
  await writeListing(pages, { timeline, dir: '' }, await changedStretches(timeline, true))
  await writeFiles?.(site)
  await site.describe({ [INDEX_DOCUMENT]: 'index.html' })
  return new Manifest(swarm, await site.save())
}
