// What the studio makes of files that change behind its back, and of posts published from another computer.

import { readFileSync, renameSync } from 'node:fs'
import { describe, expect, onTestFinished, test } from 'vitest'
import { NO_BROWSER } from '../support/browser.js'
import { Folder, slugsOf } from '../support/folder.js'
import { A, beeError, FaultyNode } from '../support/proxy.js'
import { openTab, postFiles, startStudio } from '../support/studio.js'
import { asUser, fileHas, studioBrowser } from '../support/studio-user.js'

const NEW = 'untitled-0123abcd.md'
const ESSAY = 'The bees came home late, and heavy with heather.'
const DAMAGE = Buffer.alloc(64)

async function started(blog, ...args) {
  const studio = await startStudio(blog, ...args)
  onTestFinished(() => studio.stop('SIGKILL'))
  return studio
}

async function withTrip(env) {
  const blog = await Folder.blog(['alice'], env)
  blog.writePost('alice/trip.md', { title: 'Trip', date: '2026-01-01' }, 'First.')
  await blog.json('publish')
  return blog
}

const states = async (studio) => (await studio.call('list')).posts.map(({ title, state }) => [title, state])
const rename = (blog, from, to) =>
  renameSync(blog.path(`content/alice/${from}`), blog.path(`content/alice/${to}`))

test('posts are listed as published after a restore, and after another computer has published', async () => {
  const node = await FaultyNode.start()
  onTestFinished(() => node.close())
  const blog = await withTrip({ ...node.env, BATCH_ID: A })
  await blog.json('aggregate')
  const { keystore } = await (await started(blog)).call('backup', { password: 'long enough' })
  const laptop = new Folder({ BATCH_ID: A })
  const studio = await started(laptop)
  await studio.call('restore', { keystore, password: 'long enough' })
  expect(await states(studio)).toEqual([['Trip', 'published']])

  await blog.json('post', 'alice', 'Heather', ESSAY)
  await laptop.json('aggregate')
  expect((await (await started(laptop)).call('list')).posts).toMatchObject([
    { title: 'Heather', isGone: true },
    { title: 'Trip', state: 'published' },
  ])
})

test('a published post that is renamed by another program, and then edited, is not published twice', async () => {
  const blog = await withTrip()
  rename(blog, 'trip.md', 'journey.md')
  const studio = await started(blog)
  const tab = await openTab(studio, 'journey.md')
  await tab.save(ESSAY)
  expect(await states(studio)).toEqual([['Trip', 'changed']])
  await tab.publish()
  expect(slugsOf(await blog.json('read'), 'alice')).toEqual(['journey'])
})

test('a post that failed to be unpublished says that readers still see it, and a second try takes it down', async () => {
  const node = await FaultyNode.start()
  onTestFinished(() => node.close())
  const env = { ...node.env, BATCH_ID: A }
  const blog = await withTrip(env)
  const tab = await openTab(await started(blog), 'trip.md')
  const reader = new Folder(env)
  const seen = async () =>
    slugsOf(await reader.json('read', JSON.parse(blog.read('blog.config.json')).address), 'alice')
  node.intercept = ({ method, path }) =>
    method === 'POST' && /^\/(?:chunks|soc)/.test(path) ? beeError(400, 'no') : undefined
  await expect(tab.ask('unpublish')).rejects.toThrow('400')
  node.intercept = () => {}
  expect(await seen()).toEqual(['trip'])
  expect((await tab.ask('open')).standing).toMatchObject({
    slug: 'trip',
    fault: expect.stringContaining('readers still see it'),
  })
  await tab.ask('unpublish')
  expect([await seen(), (await tab.ask('open')).standing]).toEqual([[], { state: 'draft' }])
})

test('a conflict copy that was typed on is told from its original in the list', async () => {
  const studio = await started(await withTrip())
  const [first, second] = [await openTab(studio, 'trip.md'), await openTab(studio, 'trip.md')]
  await first.save('One.')
  await second.save('Two.')
  const { path } = await second.save('Two and more.')
  const { posts } = await studio.call('list')
  expect(Object.fromEntries(posts.map((post) => [post.path, post.fault]))).toEqual({
    'trip.md': undefined,
    [path]: expect.stringContaining('second copy'),
  })
})

describe('a draft that another program has deleted', () => {
  async function deleted() {
    const blog = await withTrip()
    const studio = await started(blog)
    const tab = await openTab(studio, NEW)
    await tab.save(ESSAY, { title: 'Heather' })
    await tab.save('Short.')
    blog.remove(`content/alice/${NEW}`)
    return { blog, studio, tab, posts: (await studio.call('trash')).posts }
  }

  test('is in the trash, and comes back with its earlier versions', async () => {
    const { blog, studio, tab, posts } = await deleted()
    expect(posts).toMatchObject([{ title: 'Heather', start: 'Short.' }])
    expect(await studio.call('undelete', posts[0])).toEqual({ path: NEW })
    expect(blog.read(`content/alice/${NEW}`)).toBe('---\ndraft: true\ntitle: Heather\n---\n\nShort.')
    expect(await tab.ask('savedVersions')).toMatchObject([{ start: ESSAY }])
    expect((await studio.call('trash')).total).toBe(0)
  })

  test('can be deleted for good', async () => {
    const { blog, studio, posts } = await deleted()
    await studio.call('deleteForGood', posts[0])
    expect(Object.values(blog.files('.blog')).filter((bytes) => bytes.includes('heather'))).toEqual([])
  })

  test('is not one that was only renamed, nor a published post', async () => {
    const blog = await withTrip()
    const studio = await started(blog)
    for (const path of [NEW, 'trip.md']) await (await openTab(studio, path)).save(ESSAY)
    rename(blog, NEW, 'heather.md')
    blog.remove('content/alice/trip.md')
    expect((await studio.call('trash')).posts).toEqual([])
  })
})

test('a damaged file gets its published text back, and a sound one is left alone', async () => {
  const blog = await withTrip()
  const [before, place] = [blog.read('content/alice/trip.md'), { handle: 'alice', path: 'trip.md' }]
  const studio = await started(blog)
  await expect(studio.call('rescue', place)).rejects.toThrow('changed meanwhile')
  // The second time, the published text is among the saved ones too.
  for (const _ of [1, 2]) {
    blog.write('content/alice/trip.md', DAMAGE)
    await studio.call('rescue', place)
    expect([blog.read('content/alice/trip.md'), await states(studio)]).toEqual([
      before,
      [['Trip', 'published']],
    ])
  }
  expect(await studio.call('savedVersions', place)).toEqual([])
})

describe.skipIf(NO_BROWSER)('in Chromium', () => {
  const open = studioBrowser()

  test('a damaged file gets back what was last typed, which stays unpublished', async () => {
    const blog = await withTrip()
    const user = await open(blog)
    await user.edit('Trip')
    await user.type('Half ')
    await fileHas(blog, 'alice/trip.md', 'Half First.')
    await user.link('Posts').click()
    blog.write('content/alice/trip.md', DAMAGE)
    await user.link('Trip').click()
    await user.click('Restore that text')
    expect(await user.box('Text').innerText()).toContain('Half First.')
    await blog.json('publish')
    expect(await states(user.studio)).toEqual([['Trip', 'changed']])
  })

  test('typing that could not be saved can still be had after its post is closed', async () => {
    const blog = await withTrip()
    const user = await open(blog)
    await user.edit('Trip')
    await user.studio.stop('SIGKILL')
    await user.type('Late ')
    await user.link('Posts').click()
    await user.sees('Not saved: Trip')
    const [download] = await Promise.all([user.page.waitForEvent('download'), user.click('Download my text')])
    expect(readFileSync(await download.path(), 'utf8')).toBe('# Trip\n\nLate First.\n')
    expect(await user.violations()).toEqual([])

    const studio = await started(blog, '--port', new URL(user.studio.url).port)
    const second = asUser({ page: await user.page.context().newPage() })
    await second.page.goto(studio.url)
    await user.page.getByText('Not saved: Trip').waitFor({ state: 'detached' })
    await fileHas(blog, 'alice/trip.md', 'Late First.')
    expect(postFiles(blog)).toEqual(['trip.md'])
  })
})
