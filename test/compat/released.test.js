// What users stored with a release opens whole. Each fixture was made by that release's own command: see record.js.
import { hash } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { brotliDecompressSync } from 'node:zlib'
import * as v from 'valibot'
import { afterEach, beforeEach, describe, expect, test } from 'vitest'
import * as formats from '../../dist/formats/index.js'
import { Folder, ROOT, slugsOf, titlesIn } from '../support/folder.js'
import { A } from '../support/proxy.js'
import { brokenUpdates, siteIn, siteOf } from '../support/site.js'
import { standIns } from '../support/stand-in.js'

const FIXTURES = `${ROOT}/test/fixtures`
const RELEASES = readdirSync(FIXTURES).filter((name) => name.startsWith('released-'))
const bytesOf = (base64) => Buffer.from(base64, 'base64')

function folderOf(files, node) {
  const folder = new Folder({ BLOG_KEY_PASSWORD: 'fixture' })
  for (const [path, content] of Object.entries(files)) folder.write(path, bytesOf(content))
  if (node) folder.configure({ bee: node.url })
  return folder
}

async function networkOf({ nodeKey, uploads, histories, encrypted }) {
  const net = await standIns(2)
  const [node] = net.nodes
  node.key = nodeKey
  const headers = { 'swarm-postage-batch-id': A }
  await Promise.all(
    uploads.map(([path, body]) => node.forward({ method: 'POST', path, headers, body: bytesOf(body) })),
  )
  for (const [ref, history] of histories) net.histories.set(ref, history)
  for (const [ref, body, accessKey] of encrypted) net.encrypted.set(ref, { body: bytesOf(body), accessKey })
  return { ...net, node }
}

const withoutUrls = ({ authors }) => authors.map(({ url, ...author }) => author)
const indexesOf = (feeds) => Object.fromEntries(feeds.map(({ name, feedIndex }) => [name, feedIndex]))

describe.each(RELEASES)('%s', (name) => {
  const fixture = JSON.parse(brotliDecompressSync(readFileSync(`${FIXTURES}/${name}`)))
  // Waggle 0.2 pushed updates without their content, and published comments.
  const isFirst = name.includes('0.2.0')

  describe.each(['local', 'live'])('the %s blog', (kind) => {
    const stored = fixture[kind]
    const { home } = stored.read
    let net
    let node
    let blog
    const siteAt = (address) => (node ? siteIn(node.behind.store, address) : siteOf(blog, address))
    beforeEach(async () => {
      net = kind === 'live' ? await networkOf(stored) : undefined
      node = net?.node
      blog = folderOf(stored.admin, node)
    })
    afterEach(() => net?.stop())

    test('opens with every feed, post and file as it was', async () => {
      expect(withoutUrls(await blog.json('read'))).toMatchObject(withoutUrls(stored.read))
      expect(indexesOf((await blog.json('status')).feeds)).toEqual(indexesOf(stored.feeds))
      const dangling = node && isFirst ? 12 : 0
      expect(await blog.exits(dangling ? 3 : 0, 'check')).toMatchObject({
        lost: dangling,
        dangling,
        corrupt: 0,
        unreachable: 0,
      })
      for (const [address, files] of Object.entries(stored.sites)) {
        const site = Object.entries(await siteAt(address)).map(([path, text]) => [path, hash('sha256', text)])
        expect(Object.fromEntries(site)).toEqual(files)
      }
      const homepage = await siteAt(home)
      v.parse(formats.homepage.HomeState, JSON.parse(homepage[formats.homepage.STATE_FILE]))
      v.parse(formats.homepage.BlogFile, JSON.parse(homepage[formats.homepage.BLOG_FILE]))
    })

    test('is published to and aggregated, at the next index, and keeps its pages and its moderation', async () => {
      const indexes = indexesOf(stored.feeds)
      expect((await blog.json('post', 'bob', 'Upgraded', 'Text')).feedIndex).toBe(indexes.bob + 1)
      for (const author of (await blog.json('publish')).authors)
        expect(author).toMatchObject({ added: [], removed: [], missing: [] })
      expect(await blog.json('aggregate')).toMatchObject({ home, feedIndex: indexes.home + 1 })

      const homepage = await siteAt(home)
      const pages = Object.keys(stored.sites[home]).filter((path) => !/^(?:data|search)\//.test(path))
      expect(pages.filter((path) => !(path in homepage))).toEqual([])
      expect(titlesIn(homepage['authors/bob/index.html'])).toEqual(['Upgraded', 'hello'])
      expect(homepage['posts/alice/trip/index.html']).toMatch(
        /teal[\s\S]*Alice Example[\s\S]*photo.jpg[\s\S]*posts\/bob\/hello/,
      )
      expect(Object.values(homepage).join()).not.toMatch(/(?:DRAFT|HIDDEN|WITHDRAWN|INNER)-MARK/)
      expect((await blog.json('author', 'list')).removed).toMatchObject([{ handle: 'gone' }])
    })

    test('is pulled byte for byte, with a key from its keystore', async () => {
      const { 'draft.md': _, ...published } = blog.files('content/alice')
      const trip = 'trip/index.md'
      if (!isFirst) published[trip] = Buffer.from(String(published[trip]).replace('<!-- A comment -->\n', ''))
      const other = node ? new Folder({ ...blog.env, ...node.env }) : blog
      const keystore = blog.path('alice.json')
      for (const path of ['content', '.blog/keys/alice.key']) blog.remove(path)
      await other.json('key', 'import', 'alice', keystore)
      await other.json('pull', 'alice')
      expect(other.files('content/alice')).toEqual(published)
      expect(other.read('assets/alice/cv/cv.txt')).toBe('A life')
    })

    if (kind === 'local') return

    test.runIf(isFirst)(
      'a repair leads each of its updates to a whole site, and sends no old text',
      async () => {
        const { result, uploads } = await node.during(() => blog.json('check', '--repair'))
        expect(result).toMatchObject({ dangling: 12, repaired: 12 })
        expect(uploads.filter(({ signed }) => signed)).toHaveLength(12)
        expect(node.marks).toEqual([])
        expect(await blog.json('check')).toMatchObject({ lost: 0 })
        expect(await brokenUpdates(node, Object.keys(stored.sites))).toEqual([])
        expect((await blog.json('post', 'bob', 'Later', 'Text')).stderr).toBe('')
      },
    )

    test('an author who has not upgraded is aggregated by an admin with no store, and an old card is admitted', async () => {
      blog.remove('.blog/store')
      await blog.json('author', 'add', 'erik', '--card', stored.card)
      expect((await blog.json('aggregate', '--rebuild')).authors.slice(2)).toEqual([
        { handle: 'dana', state: 'ok', posts: 2 },
        { handle: 'erik', state: 'ok', posts: 0 },
      ])
    })

    test('that author upgrades, and keeps her members and their post', async () => {
      const dana = folderOf(stored.dana, node)
      await dana.json('post', 'dana', 'Later', 'Text')
      await dana.json('publish')
      expect(slugsOf(await dana.json('read'), 'dana')).toEqual(['from-afar', 'inner', 'later'])
      expect((await dana.json('read', '--post', 'dana/inner')).markdown).toContain('INNER-MARK')
      expect((await dana.json('members', 'list', 'dana')).members).toEqual([
        { key: node.key, name: 'Reader' },
      ])
    })
  })
})

test('every release has a fixture, and its exports are still there', async () => {
  expect(RELEASES).toEqual(
    expect.arrayContaining(['0.2.0', '0.3.0', '0.4.0'].map((version) => `released-${version}.json.br`)),
  )
  expect(Object.keys(await import('../../dist/index.js'))).toEqual(
    expect.arrayContaining(['BlogError', 'aggregate', 'post', 'publish', 'read']),
  )
})
