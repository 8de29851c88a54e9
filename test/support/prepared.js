import { vouchForIndex } from '../../dist/swarm/store/index-check.js'
import { LocalStore } from '../../dist/swarm/store/local-store.js'
import { Folder } from './folder.js'
import { A, FaultyNode } from './proxy.js'

const IDENTITY = '.blog/identity.json'

/** Makes a new node a copy of a closed one, and returns a copy of the blog that takes it for the same node. */
export async function copyOnto(node, original) {
  await node.becomeCopyOf(original.node)
  const blog = original.blog.copy()
  const moved = (text) => text.replace(original.node.url, node.url)
  blog.env.BEE_URL &&= node.url
  blog.write(IDENTITY, moved(blog.read(IDENTITY)))
  const store = new LocalStore(blog.path('.blog/store'))
  store.transaction(() => {
    for (const { key, value } of [...store.records.getRange()]) {
      store.records.removeSync(key)
      store.records.putSync(moved(key), value)
    }
  })
  await store.close()
  vouchForIndex(blog.path('.blog/store'))
  return blog
}

/**
 * For a blog that many tests begin with. `prepare` makes it once, through a node of its own. The result takes a test's
 * new node, gives it all that the other was sent, and returns a copy of the blog. All copies have the same keys.
 */
export function prepared(prepare) {
  let made
  async function make() {
    const node = await FaultyNode.start()
    return { node, blog: await prepare(node).finally(() => node.close()) }
  }
  return async (node) => {
    made ??= make()
    const original = await made
    return node ? copyOnto(node, original) : original.blog.copy()
  }
}

/** Alice's blog, with no posts, under batch A. */
export const liveBlogOn = prepared((node) => Folder.blog(['alice'], { ...node.env, BATCH_ID: A }))
