// What the aggregator and a reader ask of a node.
import { once } from 'node:events'
import { cpSync } from 'node:fs'
import { createServer, request } from 'node:http'
import { addAuthor } from '../dist/admin/authors.js'
import { withBlog } from '../dist/folder/blog.js'
import { launch, watchedPage } from '../test/support/browser.js'
import { Folder } from '../test/support/folder.js'
import { blog, repeat, summary } from './measure.js'
import { dateAt, makePost, postText, wordAt } from './posts.js'
import { newPost } from './scale.js'

/** Counts what passes on its way to `target`, and holds each request back for `delayMs`. */
export async function meter(target, delayMs = 0) {
  const counts = { requests: 0, uploads: 0, bytes: 0 }
  const server = createServer((incoming, response) => {
    counts.requests++
    if (incoming.method === 'POST') counts.uploads++
    setTimeout(() => {
      const { method, headers, url } = incoming
      const forwarded = request(target + url, { method, headers }, (answer) =>
        answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
      )
      incoming
        .on('data', ({ length }) => (counts.bytes += length))
        .pipe(forwarded.on('error', () => response.destroy()))
    }, delayMs)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return {
    counts,
    url: `http://127.0.0.1:${server.address().port}`,
    close: () => server.close().closeAllConnections(),
  }
}

/** A machine with the admin's key and config and nothing else, using `folder`'s store as its node. */
async function runnerFor(folder, server) {
  const copy = (env) => {
    const runner = new Folder(env)
    for (const name of ['blog.config.json', '.blog/keys/admin.key'])
      cpSync(folder.path(name), runner.path(name))
    return runner
  }
  // The blog was made without a batch, so it is stamped once first.
  const first = copy({ BEE_URL: server.url })
  await blog(first, 'aggregate')
  first.remove('')
  return copy
}

export async function freshRunner(folder) {
  const server = await folder.serve()
  const copy = await runnerFor(folder, server)
  const requests = await repeat(20, async (i) => {
    await newPost(folder, 3e6 + i)
    const node = await meter(server.url)
    const { changed } = await blog(copy({ BEE_URL: node.url }), 'aggregate')
    if (!changed) throw new Error('The runner did not see the new post')
    node.close()
    return node.counts.requests
  })
  await server.stop()
  return requests
}

export async function manyAuthors(count, delayMs) {
  const folder = await Folder.blog()
  await withBlog({ dir: folder.dir }, async (opened) => {
    for (let n = 0; n < count; n++) {
      await addAuthor(opened, { handle: `author${n}` })
      folder.write(`content/author${n}/post.md`, postText(makePost(n), dateAt(n / count)))
    }
  })
  await blog(folder, 'publish')
  const server = await folder.serve()
  const node = await meter(server.url, delayMs)
  const runner = (await runnerFor(folder, server))({ BEE_URL: node.url })
  const cold = await blog(runner, 'aggregate')
  const warm = summary(await repeat(3, () => blog(runner, 'aggregate')))
  node.close()
  await server.stop()
  return { cold, warm, uploads: node.counts.uploads }
}

/** From an empty browser cache until the first page of results shows, the page itself included. */
export async function firstSearches(folder) {
  const [server, browser] = [await folder.serve(), await launch()]
  const searches = []
  for (const ranks of [[5], [3000], [29_000], [200, 900], [40, 90, 150], [20, 60, 110, 170]]) {
    const { page, requests } = await watchedPage(browser)
    const bodies = []
    page.on('response', (response) => bodies.push(response.body()))
    await page.goto(`${server.url}/bzz/${folder.home}/search/?q=${ranks.map(wordAt).join('+')}`)
    await page.getByText(/\d posts? found/).waitFor()
    const bytes = (await Promise.all(bodies)).reduce((sum, { length }) => sum + length, 0)
    searches.push({ words: ranks.length, requests: requests.length, kilobytes: bytes / 1000 })
  }
  await browser.close()
  await server.stop()
  return searches
}
