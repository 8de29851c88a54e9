import { randomBytes } from 'node:crypto'
import { describe, expect, onTestFinished, test } from 'vitest'
import { NO_BROWSER } from '../support/browser.js'
import { Folder, SIGNAL_CLOCK, slugsOf } from '../support/folder.js'
import { invited, soon } from '../support/host.js'
import { A, beeError, FaultyNode } from '../support/proxy.js'
import { openTab, startStudio } from '../support/studio.js'
import { studioBrowser } from '../support/studio-user.js'

const YEAR = new Date().getFullYear() + 2
const LATER = { date: `${YEAR}-01-02`, draft: true }
const AFTERWARDS = { ...SIGNAL_CLOCK, CLOCK_AHEAD_MS: String(3 * 366 * 86_400_000) }

async function started(blog, env) {
  const studio = await startStudio(blog, { env })
  onTestFinished(() => studio.stop('SIGKILL'))
  return studio
}

async function withNode() {
  const node = await FaultyNode.start()
  onTestFinished(() => node.close())
  return { node, blog: await Folder.blog(['alice'], { ...node.env, BATCH_ID: A }) }
}

/** Neither the question nor the deed gets through, and the file stays as it is. */
async function expectRefusal(blog, studio, [handle, path], why) {
  const [tab, before] = [await openTab(studio, path, handle), blog.read(`content/${handle}/${path}`)]
  await expect(tab.ask('plan')).rejects.toThrow(why)
  await expect(tab.ask('publish', { base: (await tab.ask('open')).hash })).rejects.toThrow(why)
  expect(blog.read(`content/${handle}/${path}`)).toBe(before)
}

test('what could not go out at its time is refused when it is scheduled', async () => {
  const blog = await Folder.blog(['alice'])
  await blog.json('post', 'alice', 'Trip', 'First.')
  blog.writePost('alice/waiting.md', { title: 'Waiting', date: LATER.date })
  const studio = await started(blog)
  for (const [name, fields, why] of [
    ['club', { members: true }, /members/i],
    ['twin', { slug: 'trip' }, /"trip"|address/],
    ['rival', { slug: 'waiting' }, /"Waiting" is scheduled for the same address/],
    ['brief', { expiryDate: `${YEAR - 1}-12-31` }, /expir/i],
  ]) {
    blog.writePost(`alice/${name}.md`, { title: name, ...LATER, ...fields })
    await expectRefusal(blog, studio, ['alice', `${name}.md`], why)
  }
  expect(await (await openTab(studio, 'waiting.md')).publish()).toMatchObject({
    due: `${LATER.date}T00:00:00.000Z`,
  })
  expect(slugsOf(await blog.json('read'), 'alice')).toEqual(['trip'])
})

test('scheduling sends nothing, warns of postage that ends first, and is refused with none', async () => {
  const { node, blog } = await withNode()
  blog.writePost('alice/later.md', { title: 'Later', ...LATER }, 'LATER-MARK')
  const studio = await started(blog)
  const tab = await openTab(studio, 'later.md')
  expect(JSON.stringify((await tab.ask('plan')).notes)).toContain('runs out before then')
  await tab.publish()
  expect(node.marks).toEqual([])
  node.batches.clear()
  await expectRefusal(blog, studio, ['alice', 'later.md'], /expired/)
})

test('an invited author cannot schedule more than their quota or for members, and hears of no postage', async () => {
  const admin = await Folder.blog()
  const host = await admin.serve('host')
  onTestFinished(() => host.stop())
  const jo = await invited(admin, host, 'jo')
  await admin.json('author', 'quota', 'jo', '1MB')
  jo.write('content/jo/big.bin', randomBytes(2_000_000))
  jo.writePost('jo/big.md', { title: 'Big', ...LATER }, '[Big](big.bin)')
  jo.writePost('jo/club.md', { title: 'Club', members: true, ...LATER })
  const studio = await started(jo)
  await expectRefusal(jo, studio, ['jo', 'big.md'], /^(?!.*(?:postage|node|batch)).*(?:quota|space)/i)
  await expectRefusal(jo, studio, ['jo', 'club.md'], /^(?!.*(?:postage|node|batch)).*members/i)
})

test("a post that is published now cannot take a scheduled one's address", async () => {
  const blog = await Folder.blog(['alice'])
  blog.writePost('alice/waiting.md', { title: 'Waiting', date: LATER.date })
  blog.writePost('alice/hasty.md', { title: 'Hasty', slug: 'waiting', draft: true })
  const tab = await openTab(await started(blog), 'hasty.md')
  await expect(tab.publish()).rejects.toThrow('"Waiting" is scheduled for the same address')
})

test('scheduled posts that each fit the quota are refused once they do not fit together', async () => {
  const admin = await Folder.blog()
  const host = await admin.serve('host')
  onTestFinished(() => host.stop())
  const jo = await invited(admin, host, 'jo')
  await admin.json('author', 'quota', 'jo', '2MB')
  for (const [name, size] of Object.entries({ first: 1_100_000, second: 1_100_000, small: 10 })) {
    jo.write(`content/jo/${name}.bin`, randomBytes(size))
    jo.writePost(`jo/${name}.md`, { title: name, ...LATER }, `[File](${name}.bin)`)
  }
  const studio = await started(jo)
  await (await openTab(studio, 'first.md', 'jo')).publish()
  await expectRefusal(jo, studio, ['jo', 'second.md'], /scheduled already\. Ask the admin for more space\.$/)
  await (await openTab(studio, 'small.md', 'jo')).publish()
  expect((await studio.call('list')).counts).toMatchObject({ scheduled: 2, draft: 1 })
})

test('a post that fails at its time says why, holds no other up, and goes out once it can', async () => {
  const blog = await Folder.blog(['alice'])
  blog.writePost('alice/club.md', { title: 'Club', date: `${YEAR}-01-01`, members: true })
  blog.writePost('alice/fine.md', { title: 'Fine', date: LATER.date })
  blog.writePost('pages/about.md', { title: 'About', date: LATER.date })
  const studio = await started(blog, AFTERWARDS)
  await soon(async () => expect((await studio.call('list')).counts.published).toBe(2))
  const fault = expect.stringMatching(/^(?!.*--bee).*did not go out at its time.*members/i)
  const late = { state: 'scheduled', isLate: true, fault }
  expect((await studio.call('list', { query: 'club' })).posts).toMatchObject([late])

  const tab = await openTab(studio, 'club.md')
  expect((await tab.ask('open')).standing).toMatchObject(late)
  expect((await tab.save('Open to all.', { members: false })).standing.isLate).toBeUndefined()
  await tab.publish()
  expect((await studio.call('list')).counts.published).toBe(3)
})

describe.skipIf(NO_BROWSER)('in Chromium', () => {
  const open = studioBrowser()

  test('a post whose sending was cut off shows in the list and on the post, and is sent by the next studio', async () => {
    const { node, blog } = await withNode()
    blog.writePost('alice/later.md', { title: 'Later', date: LATER.date }, 'LATER-MARK')
    node.intercept = ({ method, path }) =>
      method === 'POST' && /^\/(?:chunks|soc)/.test(path) ? beeError(400, 'no') : undefined
    Object.assign(blog.env, AFTERWARDS)
    const user = await open(blog)
    await user.sees('Not sent')
    await user.sees('did not go out at its time')
    await user.edit('Later')
    await user.sees('did not go out at its time')
    await user.click('Details')
    await user.button('Unschedule').waitFor()
    await user.studio.stop()

    node.intercept = () => {}
    const again = await started(blog)
    await soon(async () => expect((await again.call('list')).posts).toMatchObject([{ state: 'published' }]))
    expect(node.marks).toEqual(['LATER-MARK'])
  })
})
