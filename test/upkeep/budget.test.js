import { expect, onTestFinished, test } from 'vitest'
import { withBlog } from '../../dist/folder/blog.js'
import { renew } from '../../dist/upkeep/budget.js'
import { Folder } from '../support/folder.js'
import { DAY, sellPostage } from '../support/market.js'
import { A, FaultyNode } from '../support/proxy.js'

const PLUR_A_DAY = DAY * 2 ** 22

/** A batch has 100 days left, and a host looks at it every 10 days for 350. */
async function paidWith(budget) {
  const node = await FaultyNode.start()
  onTestFinished(() => node.close())
  const market = sellPostage(node)
  const env = { ...node.env, BATCH_ID: A }
  const folder = await Folder.blog([], env)
  await folder.json('postage', 'budget', String(budget))
  let complaint
  for (const batch = node.batches.get(A); folder.clock.ahead < 350 * 86_400_000 && batch.batchTTL > 0; ) {
    complaint = await withBlog({ dir: folder.dir, env, clock: folder.clock }, renew)
    folder.clock.ahead += 10 * 86_400_000
    batch.batchTTL -= 10 * 86_400
  }
  const plur = market.payments.reduce((sum, path) => sum + Number(path.split('/').at(-1)) * 2 ** 22, 0)
  return { spent: plur / 1e16, isAlive: node.batches.get(A).batchTTL > 0, complaint }
}

test('without a budget nothing is paid', async () => {
  expect(await paidWith(0)).toEqual({ spent: 0, isAlive: false, complaint: undefined })
})

test('a budget that is large enough keeps the batch alive', async () => {
  const { spent, isAlive, complaint } = await paidWith(100)
  expect([isAlive, complaint]).toEqual([true, undefined])
  expect(spent).toBeLessThan((400 * PLUR_A_DAY) / 1e16)
})

test('one that is too small is used up, never passed, and named', async () => {
  const { spent, complaint } = await paidWith(20)
  expect(spent).toBeGreaterThan(19)
  expect(spent).toBeLessThanOrEqual(20)
  expect(complaint).toMatch(/too little.*blog postage budget/)
})

test.each([
  [1000, 23],
  [80, 22],
])('with a budget of %i, a batch that is nearly full ends at depth %i', async (budget, depth) => {
  const node = await FaultyNode.start()
  onTestFinished(() => node.close())
  sellPostage(node)
  const env = { ...node.env, BATCH_ID: A }
  const folder = await Folder.blog([], env)
  await folder.json('postage', 'budget', String(budget))
  node.batches.get(A).filled = 58
  const complaint = await withBlog({ dir: folder.dir, env, clock: folder.clock }, renew)
  expect(node.batches.get(A).depth).toBe(depth)
  expect(node.batches.get(A).batchTTL).toBeGreaterThan(89 * 86_400)
  expect(complaint).toEqual(depth === 23 ? undefined : expect.stringMatching(/nearly full/))
})
