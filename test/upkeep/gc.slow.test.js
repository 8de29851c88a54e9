import { randomBytes } from 'node:crypto'
import { statSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { makeChunk } from '../../dist/swarm/chunks/chunk.js'
import { LocalStore } from '../../dist/swarm/store/local-store.js'
import { Folder, page, tempDir } from '../support/folder.js'
import { FaultyNode } from '../support/proxy.js'
import { siteOf } from '../support/site.js'

const sizeOf = (blog) => statSync(blog.path('.blog/store/chunks.dat')).size

async function blogWithHistory(posts, env) {
  const blog = await Folder.blog(['alice'], env)
  for (let n = 0; n < posts; n++) {
    await blog.json('post', 'alice', `Post ${n}`, `Text ${n}`)
    await blog.json('aggregate')
  }
  return blog
}

test('gives up earlier versions, names them, and leaves the current ones whole', async () => {
  const blog = await blogWithHistory(12)
  const [site, before] = [await siteOf(blog, blog.home), sizeOf(blog)]
  const planned = await blog.json('gc', '--keep', '2', '--dry-run')
  expect((await blog.run('gc', { answer: 'n' })).code).toBe(1)
  expect(sizeOf(blog)).toBe(before)

  const { history, after } = await blog.json('gc', '--keep', '2')
  expect([after, sizeOf(blog)]).toEqual([planned.after, planned.after])
  // Every version shares the readers' worker, which is large beside so small a blog.
  const shared = site['sw.js'].length
  expect(after - shared).toBeLessThan((before - shared) / 2)
  expect(history.find(({ feed }) => feed === 'home')).toEqual({
    feed: 'home',
    indexes: [...Array(11).keys()],
    onlyHere: 11,
  })
  expect(await siteOf(blog, blog.home)).toEqual(site)
  expect(await blog.json('check')).toMatchObject({ lost: 0 })
  expect((await blog.json('history', 'home')).versions.filter(({ url }) => url)).toHaveLength(2)
  expect((await blog.exits(1, 'rollback', 'home', '3')).error).toContain('no longer whole')
  expect((await blog.json('rollback', 'alice', '11')).changed).toBe(true)

  blog.remove('.blog/store/index.mdb')
  expect(await blog.json('check')).toMatchObject({ lost: 0 })
})

test('keeps what is undelivered, frozen, or uploaded by others through blog serve', async () => {
  const node = await FaultyNode.start()
  const live = await blogWithHistory(2, node.env)
  await node.interrupting(() => live.exits(1, 'post', 'alice', 'Waiting', 'Text'))
  expect((await live.json('gc')).history.map(({ onlyHere }) => onlyHere)).toEqual([0, 0, 0])
  await live.json('push')
  expect(await page(node.url, live.feeds.alice, 'posts/waiting/')).toContain('<title>Waiting')
  await node.close()

  const blog = await blogWithHistory(3)
  await blog.json('author', 'freeze', 'alice', '1')
  const server = await blog.serve()
  const guest = new Folder({ BEE_URL: server.url })
  await guest.json('join', blog.home, 'bob')
  const { url } = await guest.json('post', 'bob', 'Guest', 'Text')
  await blog.json('gc')
  expect(await (await fetch(url)).text()).toContain('<title>Guest')
  expect((await blog.json('aggregate')).authors).toEqual([{ handle: 'alice', state: 'ok', posts: 1 }])
  await server.stop()
})

test('a process that has the store open reads chunks that were moved under it', async () => {
  const dir = tempDir()
  const [reader, mover] = [new LocalStore(dir), new LocalStore(dir)]
  const chunks = Array.from({ length: 50 }, () => makeChunk(randomBytes(4096)))
  for (const chunk of chunks) mover.put(chunk)
  mover.flush()
  reader.refresh()
  expect(reader.has(chunks[0].address)).toBe(true)
  mover.forget(chunks.slice(0, 3).map(({ address }) => address))
  expect(mover.compact()).toBe(true)
  expect(chunks.slice(3).map(({ address }) => reader.get(address))).toEqual(
    chunks.slice(3).map(({ data }) => data),
  )
  await Promise.all([reader.close(), mover.close()])
})

test('SIGKILL while chunks are being moved loses nothing', async () => {
  const blog = await blogWithHistory(2)
  blog.write('content/alice/film.zip', randomBytes(30e6))
  await blog.json('post', 'alice', 'Film', '[Film](film.zip)')
  const full = sizeOf(blog)
  let cutShort = 0
  // A busy machine may send a signal too late, so there are further tries until one has come in time.
  for (let run = 0; run < 3 || (cutShort === 0 && run < 20); run++) {
    const copy = blog.copy()
    const { child, done } = copy.start(['gc'])
    // The file grows by the spare room just before the first move.
    while (sizeOf(copy) === full && child.exitCode === null) await sleep(1)
    await sleep([0, 15, 40][run] ?? 0)
    child.kill('SIGKILL')
    await done
    cutShort += Number(sizeOf(copy) > full)
    expect(await copy.json('check')).toMatchObject({
      lost: 0,
      corrupt: 0,
      stderr: expect.not.stringContaining('damaged'),
    })
    expect((await copy.json('gc')).after).toBeLessThan(full)
    copy.remove('')
  }
  expect(cutShort).toBeGreaterThan(0)
})
