// What a post and its aggregate cost in chunks, by purpose.
import { withBlog } from '../dist/folder/blog.js'
import { adminFeeds, authorFeed } from '../dist/folder/own-feeds.js'
import { FeedLog } from '../dist/swarm/feeds/feed-log.js'
import { addFileChunks, siteParts } from '../dist/swarm/manifests/walk.js'
import { makePost, postText } from './posts.js'

const PURPOSES = [
  ['search', /^(?:search\/|data\/search)/],
  ['feeds', /feed\.xml$/],
  ['posts', /^posts\//],
  ['sitemap', /sitemap/],
  ['data', /\.json$/],
  ['lists', /./],
]

/** Adds the chunks that the latest version of a feed has, and `seen` has not, to `counts`. */
async function count(blog, feed, side, { seen, counts }) {
  const swarm = blog.swarm()
  const log = new FeedLog(blog.store, feed)
  const { index, root } = log.head()
  const { nodes, files } = await siteParts(swarm, root, { base: log.get(index - 1)?.root })
  for (const { path, ref } of [...nodes.map((ref) => ({ ref })), ...files]) {
    const before = seen.size
    await addFileChunks(swarm, ref, seen)
    const purpose = `${side}: ${path ? PURPOSES.find(([, pattern]) => pattern.test(path))[0] : 'manifest'}`
    counts[purpose] = (counts[purpose] ?? 0) + seen.size - before
  }
}

/**
 * The mean over `rounds` posts by `handles` in turn, each followed by an aggregate. They are `hoursApart`, and the last
 * is of today. `total` is what the commands report. The purposes may add up to more, since they do not know old chunks.
 */
export async function chunksPerPost(folder, handles, rounds, hoursApart) {
  const tally = { seen: new Set(), counts: {} }
  let total = 0
  for (let n = 0; n < rounds; n++) {
    const [handle, post] = [handles[n % handles.length], makePost(4e6 + n)]
    const date = new Date(Date.now() - (rounds - n) * hoursApart * 3_600_000).toISOString()
    folder.write('_next.md', postText(post, date))
    total += (await folder.json('post', handle, post.title, '--file', '_next.md')).chunks
    total += (await folder.json('aggregate')).chunks
    await withBlog({ dir: folder.dir }, async (blog) => {
      await count(blog, authorFeed(blog, handle), 'author', tally)
      await count(blog, adminFeeds(blog).home, 'homepage', tally)
    })
  }
  const purposes = Object.entries(tally.counts)
    .sort()
    .map(([name, sum]) => `${name} ${(sum / rounds).toFixed(1)}`)
  return { mean: total / rounds, purposes: purposes.join(', ') }
}
