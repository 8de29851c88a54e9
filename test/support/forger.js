import { BeeClient } from '../../dist/swarm/bee/bee-client.js'
import { BeeNode } from '../../dist/swarm/bee/bee-node.js'
import { writeFile } from '../../dist/swarm/chunks/file-writer.js'
import { Signer } from '../../dist/swarm/chunks/signer.js'
import { feedOf, signUpdate, writeFeedManifest } from '../../dist/swarm/feeds/feed.js'
import { Website } from '../../dist/swarm/manifests/website.js'
import { MemoryChunks } from './memory.js'

/** An author who signs whatever they like, with none of the checks that `blog publish` makes. */
export class Forger {
  chunks = new MemoryChunks()
  sent = new Set()

  constructor({ url, batch }, handle, signer = Signer.generate()) {
    Object.assign(this, { batch, handle, signer, node: new BeeNode(new BeeClient(url, 30_000)) })
    this.feed = feedOf(signer.owner, `${handle}-posts`)
    this.address = writeFeedManifest(this.chunks, this.feed)
  }

  static inFolder(node, folder, handle) {
    return new Forger(node, handle, Signer.fromHex(folder.read(`.blog/keys/${handle}.key`)))
  }

  file(content) {
    return writeFile(this.chunks, content)
  }

  entry(slug, markdown, fields = {}) {
    const date = '2024-01-01T00:00:00.000Z'
    return {
      slug,
      title: slug,
      date,
      day: '2024-01-01',
      tags: [],
      summary: '',
      minutes: 1,
      path: 'post.md',
      source: this.file(markdown),
      ...fields,
    }
  }

  async publish(posts, head = {}) {
    const site = new Website(this.chunks)
    const catalogue = this.file(JSON.stringify({ posts }))
    site.writeJson('posts.json', { version: 1, author: { name: this.handle }, catalogue, ...head })
    await this.point(await site.save())
  }

  async point(root, index) {
    for (const [address, data] of this.chunks.chunks) {
      if (!this.sent.has(address)) await this.node.upload(this.batch, { address, data })
      this.sent.add(address)
    }
    const at = index ?? ((await this.node.lookup(this.feed)) ?? -1) + 1
    await this.node.uploadSigned(this.batch, signUpdate(this.signer, this.feed, at, root).chunk)
  }
}
