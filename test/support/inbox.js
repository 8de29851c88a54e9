import { expect, onTestFinished } from 'vitest'
import { Folder, titlesIn } from './folder.js'
import { invited, raw, soon } from './host.js'
import { A, FaultyNode } from './proxy.js'

/** A blog on a node, with a host and an invited author for each of `roles`. `received` is every byte that the node got. */
export async function hostedBlog(roles, settings = {}, { cleanUp = onTestFinished } = {}) {
  const node = await FaultyNode.start()
  const bodies = []
  node.intercept = ({ body }) => void bodies.push(body ?? Buffer.alloc(0))
  const admin = await Folder.blog([], { ...node.env, BATCH_ID: A })
  const start = async (...port) => {
    blog.host = await admin.serve('host', '--trust-proxy', '--interval', '1', ...port)
  }
  const blog = {
    node,
    admin,
    received: () => Buffer.concat(bodies),
    /** On the same port. `meanwhile` runs while it is down. */
    async restart(signal, meanwhile) {
      await blog.host.stop(signal)
      await meanwhile?.()
      await start('--port', new URL(blog.host.url).port)
    },
    text: async (path) => (await raw(blog.host, path)).text,
    titles: async () => titlesIn(await blog.text('/')),
    shows: (titles) => soon(async () => expect((await blog.titles()).sort()).toEqual(titles.toSorted())),
    has: (path, words) => soon(async () => expect(await blog.text(path)).toContain(words)),
    lacks: (path, words) => soon(async () => expect(await blog.text(path)).not.toContain(words)),
    items: async (folder = admin) => (await folder.json('inbox')).items,
    idOf: (title) =>
      soon(async () => (await blog.items()).find((item) => item.title === title || item.text === title).id),
    /** Returns once the host has made a homepage of everything that came before. */
    async settled() {
      const title = `Test blog ${++rounds}`
      admin.configure({ title })
      await blog.has('/', title)
    },
    comment: (fields, from = `10.0.${++readers >> 8}.${readers & 255}`) =>
      raw(blog.host, '/.waggle/comment', {
        method: 'POST',
        body: String(new URLSearchParams(fields)),
        headers: { 'content-type': 'application/x-www-form-urlencoded', 'x-forwarded-for': from },
      }),
  }
  let [rounds, readers] = [0, 0]
  await start()
  cleanUp(async () => {
    await blog.host.stop()
    await node.close()
  })
  admin.configure({ url: `${blog.host.url}/`, ...settings })
  for (const [handle, role] of Object.entries(roles)) {
    blog[handle] = await invited(admin, blog.host, handle)
    if (role !== 'author') await admin.json('author', 'role', handle, role)
  }
  return blog
}

export const inSeconds = (seconds) => new Date(Date.now() + seconds * 1000).toISOString()

let filed = 0

/** Puts a comment in a folder's inbox as a host would, and returns its id. */
export function fileComment(folder, post, { state = 'review', ...written }) {
  const [[handle, slug], id, at] = [
    post.split('/'),
    `filed${++filed}`,
    new Date(1.7e12 + filed).toISOString(),
  ]
  const item = {
    version: 1,
    id,
    handle,
    at,
    slug,
    title: slug,
    state,
    comment: { id, name: 'Reader', date: at, ...written },
  }
  folder.write(`.blog/inbox/comments/${handle}.${id}.json`, JSON.stringify(item))
  return id
}
