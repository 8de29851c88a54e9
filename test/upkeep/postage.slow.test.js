import { afterEach, beforeEach, describe, expect, test } from 'vitest'
import { Folder } from '../support/folder.js'
import { C, DAY, sellPostage } from '../support/market.js'
import { liveBlogOn } from '../support/prepared.js'
import { A, B, beeError, FaultyNode } from '../support/proxy.js'
import { randomBytes } from '../support/random.js'

let node
beforeEach(async () => {
  node = await FaultyNode.start()
})
afterEach(() => node.close())

const liveBlog = () => liveBlogOn(node)
const change = (id, fields) => Object.assign(node.batches.get(id), fields)

test('with no batch named, a usable immutable one is chosen, and kept', async () => {
  change(A, { immutableFlag: false, batchTTL: 86_400 * 900 })
  const blog = await Folder.blog(['alice'], node.env)
  change(A, { immutableFlag: true })
  await blog.json('post', 'alice', 'Title', 'Text')
  expect(new Set(node.uploads.map(({ batch }) => batch))).toEqual(new Set([B]))
  expect((await blog.json('postage', 'list')).batches).toMatchObject([
    { id: A, inUse: false, days: 900 },
    { id: B, inUse: true, days: 100 },
  ])
})

test.each([
  ['expired', () => change(A, { batchTTL: 0 }), /has expired.*blog postage use b+/],
  ['gone from the node', () => node.batches.delete(A), /Batch a+ has expired.*blog postage use b+/],
  ['too new', () => change(A, { usable: false }), /not usable yet/],
  ['full', () => change(A, { filled: 64, utilization: 64 }), /is full.*blog postage extend/],
  ['too small', () => change(A, { filled: 63, utilization: 63 }), /does not fit.*Nothing was sent/],
  [
    'mutable and too small',
    () => change(A, { filled: 63, utilization: 63, immutableFlag: false }),
    /would overwrite/,
  ],
])('a batch that is %s is refused before anything is sent or signed', async (_, spoil, message) => {
  const blog = await liveBlog()
  blog.write('content/alice/big.zip', randomBytes(4_000_000))
  spoil()
  const { result, uploads } = await node.during(() =>
    blog.exits(1, 'post', 'alice', 'Big', '[file](big.zip)'),
  )
  expect(result.error).toMatch(message)
  expect(uploads).toEqual([])
  blog.write('content/alice/big.zip', 'small')
  expect((await blog.json('publish', '--batch', B)).authors[0].feedIndex).toBe(1)
})

test('every publishing command warns about a batch that is running out', async () => {
  const blog = await liveBlog()
  expect((await blog.json('aggregate')).stderr).toBe('')
  change(A, { batchTTL: 86_400 * 13, filled: 52 })
  for (const command of [
    ['post', 'alice', 'T', 'x'],
    ['publish'],
    ['aggregate'],
    ['unpublish', 'alice', 't'],
    ['push'],
  ]) {
    expect((await blog.json(...command)).stderr).toMatch(/expires in 13.0 days[\s\S]*9\d% full/)
  }
})

test("the posts that a batch has room for follow from the blog's own", async () => {
  const typical = (await new Folder(node.env).json('postage', 'list')).batches[0]
  expect(typical).toMatchObject({ measured: false, chunksPerPost: 140, full: 0 })
  const blog = await liveBlog()
  const { uploads } = await node.during(async () => {
    for (let n = 0; n < 4; n++) {
      blog.write(`content/alice/${n}.zip`, randomBytes(1_000_000))
      await blog.json('post', 'alice', `Post ${n}`, `[File](${n}.zip)`)
      await blog.json('aggregate')
    }
  })
  await blog.json('gc')
  const { batch } = await blog.json('status')
  expect(batch.chunksPerPost / (uploads.length / 4)).toBeCloseTo(1, 0.7)
  expect(batch).toMatchObject({
    measured: true,
    postsLeft: Math.floor(batch.chunksLeft / batch.chunksPerPost),
  })
  expect((await blog.run('postage', 'list')).stdout).toMatch(
    /under 1% full +room for about [\d,]+ more posts like this blog's/,
  )
})

describe('spending', () => {
  let market
  let payments
  beforeEach(() => {
    market = sellPostage(node)
    payments = market.payments
  })

  test('shows the price, and needs a yes', async () => {
    const folder = new Folder(node.env)
    const refused = await folder.exits(2, 'postage', 'buy', '--size', '100MB', '--days', '30')
    expect(refused.stderr).toMatch(
      /102 MB for 30 days costs 0.6523 xBZZ[\s\S]*about 470 more short posts[\s\S]*--yes/,
    )
    expect(payments).toEqual([])
    expect(await folder.json('postage', 'buy', '--size', '100MB', '--days', '30', '--yes')).toMatchObject({
      id: C,
      days: 30,
      usable: true,
    })
    expect(payments).toEqual([`/stamps/${30 * DAY}/19?label=waggle`])
  })

  test('a larger batch is paid for before it is diluted, and keeps its days', async () => {
    expect(
      await new Folder(node.env).json('postage', 'extend', 'aaaa', '--size', '10GB', '--days', '10', '--yes'),
    ).toMatchObject({ depth: 23, days: 110 })
    expect(payments).toEqual([`/stamps/topup/${A}/${120 * DAY}`, `/stamps/dilute/${A}/23`])
  })

  test('an empty wallet is named, and a payment that fails is never repeated', async () => {
    const folder = new Folder(node.env)
    const { intercept } = node
    node.intercept = (request) =>
      request.method === 'POST'
        ? payments.push(1) && beeError(500, 'cannot create batch')
        : intercept(request)
    expect((await folder.exits(1, 'postage', 'buy', '--yes')).error).toContain('may have gone through')
    expect(payments).toHaveLength(1)
    node.intercept = (request) =>
      request.method === 'PATCH' ? beeError(402, 'out of funds') : intercept(request)
    const { error } = await folder.exits(1, 'postage', 'extend', 'aaaa', '--days', '10', '--yes')
    expect([/Fund the wallet/.test(error), /full|gone through/.test(error)]).toEqual([true, false])
    market.balance = '1'
    expect((await folder.exits(1, 'postage', 'buy', '--yes')).error).toContain('Fund the wallet')
  })
})
