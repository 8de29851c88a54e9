// Runs in a browser's worker, for test/swarm/in-browser.slow.test.js.
import * as bytes from '#base/bytes'
import * as crypto from '#base/crypto'
import { disk } from '#base/disk'
import * as secrets from '#base/secrets'
import * as turns from '#base/turns'
import * as lock from '#swarm/store/lock'
import { openScratch } from '#swarm/store/open-store'
import { storage } from '../../src/base/storage.browser.ts'
import { withBlog } from '../../src/folder/blog.ts'
import { authorFeed } from '../../src/folder/own-feeds.ts'
import { Session } from '../../src/folder/session.ts'
import * as files from '../../src/swarm/chunks/file-writer.ts'
import * as signers from '../../src/swarm/chunks/signer.ts'
import { FeedLog } from '../../src/swarm/feeds/feed-log.ts'
import { Website } from '../../src/swarm/manifests/website.ts'
import { CASES } from './seam-cases.js'

const clock = { now: Date.now, sleep: turns.nextTurn, after: () => () => {} }
const inBlog = (work) => withBlog({ clock }, work)

const calls = {
  answer: (name) =>
    CASES[name][0]({
      ...bytes,
      ...crypto,
      ...secrets,
      ...turns,
      ...lock,
      ...files,
      ...signers,
      store: openScratch(''),
    }),
  async open(given) {
    await storage.open('test')
    for (const [path, text] of Object.entries(given)) disk.replace(`/blog/${path}`, text)
    await storage.save()
  },
  /** Adds a file to an author's site. */
  publish: (handle, path, text) =>
    inBlog((blog) =>
      Session.run(blog, async (session) => {
        const feed = authorFeed(blog, handle)
        const site = new Website(session.swarm, (await session.head(feed))?.root)
        site.write(path, text, 'text/plain')
        return session.publish(feed, site)
      }),
    ),
  head: (handle) =>
    inBlog((blog) => {
      const { index, root } = new FeedLog(blog.store, authorFeed(blog, handle)).head()
      return { index, root }
    }),
  forget: () =>
    inBlog(({ store }) => {
      const before = store.contentBytes
      store.forgetContent()
      return [before, store.contentBytes]
    }),
  needOwnNode: () => inBlog((blog) => blog.node.own),
}

self.onmessage = async ({ data: [name, ...given], ports: [port] }) => {
  try {
    port.postMessage({ result: await calls[name](...given) })
  } catch ({ message, fault }) {
    port.postMessage({ error: { message, fault } })
  }
}
