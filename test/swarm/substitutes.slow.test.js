// A reader's node may stop at any update, so each leads to a whole site.
import { cpSync } from 'node:fs'
import { afterEach, beforeEach, expect, test } from 'vitest'
import { Folder, page, slugsOf, titlesIn } from '../support/folder.js'
import { prepared } from '../support/prepared.js'
import { A, B, beeError, FaultyNode } from '../support/proxy.js'
import { brokenUpdates } from '../support/site.js'

let node
let blog
const on = (batch) => ({ ...node.env, BATCH_ID: batch })
const broken = () => brokenUpdates(node, [blog.home, blog.index, blog.feeds.alice])
async function round(text) {
  blog.writePost('alice/post.md', { title: text }, `${text}-MARK`)
  await blog.json('publish')
  await blog.json('aggregate')
}

const afterTwoRounds = prepared(async () => {
  blog = await Folder.blog(['alice'])
  for (const text of ['ONE', 'TWO']) await round(text)
  return blog
})
beforeEach(async () => {
  node = await FaultyNode.start()
  blog = await afterTwoRounds()
})
afterEach(() => node.close())

test('after a push, which keeps the history here and makes no collision of a copy', async () => {
  const [before, copy] = [await blog.json('history', 'alice'), new Folder(on(A))]
  cpSync(blog.dir, copy.dir, { recursive: true })
  await round('THREE')
  blog.env = on(A)
  await blog.json('push')
  expect([await broken(), node.marks]).toEqual([[], ['THREE-MARK']])
  expect(await blog.json('check')).toMatchObject({ lost: 0, dangling: 0 })
  const versionsOf = ({ versions }) => versions.slice(-3).map(({ reference, date }) => [reference, date])
  expect(versionsOf(await blog.json('history', 'alice'))).toEqual(versionsOf(before))
  expect(await copy.json('post', 'alice', 'Other', 'Text')).toMatchObject({ feedIndex: 4, stderr: '' })

  blog.remove('.blog/store')
  expect((await blog.exits(1, 'rollback', 'alice', '1')).error).toContain('neither here nor on Swarm')
  expect((await blog.exits(1, 'author', 'freeze', 'alice', '1')).error).toContain('no update 1')
})

test.each([0, 1, 2])(
  'after a push that was cut short at update number %i, and a further edit',
  async (allowed) => {
    blog.env = on(A)
    let left = allowed
    node.intercept = ({ path }) =>
      path.startsWith('/soc') && left-- <= 0 ? beeError(400, 'cut off') : undefined
    await blog.exits(1, 'push')
    node.intercept = () => {}
    await round('THREE')
    expect([await broken(), node.marks]).toEqual([[], ['THREE-MARK', 'TWO-MARK']])
    const signed = node.uploads.filter((upload) => upload.signed)
    const distinct = (key) => new Set(signed.map(key)).size
    expect(distinct(({ address, body }) => address + body.toString('hex'))).toBe(
      distinct(({ address }) => address),
    )
  },
)

test.each([
  ['to another batch', [B], false],
  ['to another batch with no store', [B], true],
  ['there and back', [B, A], false],
])('after a move %s, once the old batch has expired', async (_, batches, loseStore) => {
  blog.env = on(A)
  await round('THREE')
  await round('FOUR')
  for (const [place, batch] of batches.entries()) {
    if (loseStore) blog.remove('.blog/store')
    blog.env = on(batch)
    const { requests } = await node.during(() => blog.json('push'))
    expect(requests.some(({ body }) => body.includes('THREE-MARK'))).toBe(false)
    await round(`LATER${place}`)
  }
  const kept = batches.at(-1)
  const last = new Map(node.uploads.map((upload) => [upload.address, upload]))
  // A chunk stays while any batch pays for it, with the content that it was given last.
  node.uploads = node.uploads.map(({ address, batch }) => ({ ...last.get(address), batch }))
  await node.lose(({ batch }) => batch !== kept)
  expect(await broken()).toEqual([])
  expect(await blog.json('check')).toMatchObject({ lost: 0 })
  expect(titlesIn(await page(node.url, blog.home))).toEqual([`LATER${batches.length - 1}`])
})

test('a substitute does not lift a freeze', async () => {
  blog.env = on(A)
  await round('THREE')
  await blog.json('author', 'freeze', 'alice')
  for (const title of ['Later', 'Latest']) await blog.json('post', 'alice', title, 'Text')
  await blog.json('postage', 'use', B, { env: { BATCH_ID: B } })
  blog.remove('.blog/store')
  blog.env = on(B)
  await blog.json('aggregate', '--rebuild')
  expect(titlesIn(await page(node.url, blog.home))).toEqual(['THREE'])
  expect(slugsOf(await blog.json('read'), 'alice')).toEqual(['post'])
})
