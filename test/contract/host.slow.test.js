import { randomBytes } from 'node:crypto'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { Folder, page, titlesIn } from '../support/folder.js'
import { invited, raw, soon } from '../support/host.js'
import { envOf, eventually, network, REAL, readerIn } from '../support/network.js'
import { picture } from '../support/rich-blog.js'

let net
let admin
let host
beforeAll(async () => {
  net = await network()
  admin = await Folder.blog([], envOf(net.nodes[1]))
  host = await admin.serve('host')
})
afterAll(async () => {
  await host?.stop()
  await net?.stop()
})

const shown = (title) => soon(async () => expect(titlesIn((await raw(host, '/')).text)).toContain(title))

test.runIf(REAL)(
  "an author uploads through a node of their own under the host's stamps, streaming too",
  async () => {
    const { url } = process.env.BEE_UNFUNDED ? { url: process.env.BEE_UNFUNDED } : net.nodes[0]
    const finn = await invited(admin, host, 'finn', '--bee', url)
    const file = randomBytes(3_000_000)
    finn.write('content/finn/data.zip', file)
    await finn.json('post', 'finn', 'Stamped', '[Data](data.zip)')
    await shown('Stamped')
    expect((await raw(host, '/posts/finn/stamped/data.zip')).bytes.equals(file)).toBe(true)
    expect((await admin.json('author', 'quota', 'finn')).quotas[0].used).toBeGreaterThan(3_000_000)
  },
)

test('two authors with no node write through the host, one leaves, and all is read elsewhere once it has stopped', async () => {
  const [dana, emil] = [
    await invited(admin, host, 'dana', '--name', 'Dana'),
    await invited(admin, host, 'emil'),
  ]
  expect([dana.admitted, emil.admitted]).toEqual([true, true])
  dana.write('content/dana/hive.png', await picture(700, 300).png().toBuffer())
  for (const [author, title, text] of [
    [dana, 'First', '![A hive](hive.png)'],
    [emil, 'Second', 'Text'],
  ]) {
    const { url } = await author.json('post', author.handle, title, text)
    const confirmed = Date.now()
    expect(await (await fetch(url)).text()).toContain(`<title>${title}`)
    await shown(title)
    if (REAL) console.log(`The homepage followed after ${Date.now() - confirmed} ms`)
  }
  expect(await dana.json('status')).toMatchObject({
    node: { mode: 'host' },
    batch: { isQuota: true },
    problems: [],
  })
  for (const name of ['content', '.blog/store', '.blog/seen']) dana.remove(name)
  expect((await dana.json('pull')).posts).toBe(1)
  expect(dana.has('content/dana/hive.png')).toBe(true)

  expect((await host.stop()).code).toBe(0)
  await admin.json('aggregate')
  const reader = readerIn(net)
  await eventually(async () => {
    expect(titlesIn(await page(reader.url, admin.home)).slice(0, 2)).toEqual(['Second', 'First'])
    expect(await page(reader.url, admin.home, 'posts/dana/first/hive.png')).toContain('PNG')
    expect(await page(reader.url, emil.feedManifest, 'posts/second/')).toContain('<title>Second')
  })

  await emil.json('push', '--bee', net.nodes[0].url, '--batch', net.nodes[0].batch)
  expect(JSON.parse(emil.read('blog.config.json'))).not.toHaveProperty('host')
  expect((await emil.json('post', 'emil', 'Third', 'Text')).feedManifest).toBe(emil.feedManifest)
  await eventually(async () =>
    expect((await admin.json('aggregate')).authors.at(-1)).toEqual({ handle: 'emil', state: 'ok', posts: 2 }),
  )
})
