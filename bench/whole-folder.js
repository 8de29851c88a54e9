// One new post at 1,000 posts, against uploading the author's whole site through bee-js, on a real node.
// Usage: BEE_URL=... BATCH_ID=... node bench/whole-folder.js
import { Bee, Topic } from '@ethersphere/bee-js'
import { Folder } from '../test/support/folder.js'
import { siteOf } from '../test/support/site.js'
import setUpTempFolder from '../test/support/temp-folder.js'
import { blog, median, repeat } from './measure.js'
import { meter } from './network.js'
import { writePosts } from './posts.js'
import { newPost } from './scale.js'

const { BEE_URL, BATCH_ID } = process.env
if (!BEE_URL || !BATCH_ID) throw new Error('Set BEE_URL and BATCH_ID to a test node and one of its batches.')
const cleanUp = setUpTempFolder()
const node = await meter(BEE_URL)

async function cost(work) {
  const [start, { bytes }] = [performance.now(), node.counts]
  await work()
  return { seconds: (performance.now() - start) / 1000, bytes: node.counts.bytes - bytes }
}

try {
  const folder = await Folder.blog(['alice'], { BEE_URL, BATCH_ID })
  writePosts(folder.path('content/alice'), 1000)
  await blog(folder, 'publish')
  folder.env = { BEE_URL: node.url, BATCH_ID }
  const bee = new Bee(node.url)
  const writer = bee.makeFeedWriter(
    Topic.fromString('whole-folder'),
    folder.read('.blog/keys/alice.key').trim(),
  )

  const runs = await repeat(3, async (i) => {
    const ours = await cost(() => newPost(folder, 1e6 + i))
    const site = new Folder()
    for (const [path, text] of Object.entries(await siteOf(folder, folder.feeds.alice)))
      site.write(path, text)
    // Confirmed by the network and without erasure coding, like ours.
    const options = [
      { deferred: false, indexDocument: 'index.html' },
      { headers: { 'swarm-redundancy-level': '0' } },
    ]
    const theirs = await cost(async () =>
      writer.upload(BATCH_ID, (await bee.uploadFilesFromDirectory(BATCH_ID, site.dir, ...options)).reference),
    )
    return { ours, theirs }
  })
  for (const figure of ['seconds', 'bytes']) {
    const [ours, theirs] = ['ours', 'theirs'].map((side) => median(runs.map((run) => run[side][figure])))
    console.log(
      `${figure}: blog post ${ours.toFixed(1)}, whole folder ${theirs.toFixed(1)}, ratio ${(ours / theirs).toPrecision(2)}`,
    )
  }
} finally {
  node.close()
  cleanUp()
}
