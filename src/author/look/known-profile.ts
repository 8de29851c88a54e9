import { unlessFaulty } from '../../base/errors.js'
import { readText } from '../../folder/files.js'
import { authorFeed } from '../../folder/own-feeds.js'
import { readCatalogueHead } from '../../formats/catalogue.js'
import { PROFILE_FILE, type Profile } from '../../formats/entry.js'
import { fieldAs } from '../../post/source/edit-field.js'
import { FrontMatter } from '../../post/source/front-matter.js'
import { unlessLost } from '../../swarm/chunks/errors.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import { Swarm } from '../../swarm/store/swarm.js'
import type { ContentFolder } from '../content/content-folder.js'

/** As it is published, as far as this machine knows. */
export async function profileOf({ blog, handle }: ContentFolder): Promise<Profile> {
  const root = new FeedLog(blog.store, authorFeed(blog, handle)).head()?.root
  const head = await readCatalogueHead(new Swarm({ store: blog.store }), root).catch(unlessLost)
  const written = head
    ? undefined
    : unlessFaulty(() => readText(blog.dir, `content/${handle}/${PROFILE_FILE}`))
  const name = written && unlessFaulty(() => fieldAs(new FrontMatter(written).fields, 'name', ''))
  return head?.author ?? { name: name || handle }
}
