// Nothing that was written is lost, and no post is there twice.

import { renameSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { Folder, slugsOf, tempDir } from '../support/folder.js'
import { A } from '../support/proxy.js'
import { picture } from '../support/rich-blog.js'
import { siteOf } from '../support/site.js'
import { standIns } from '../support/stand-in.js'
import { openTab, postFiles, startStudio } from '../support/studio.js'

const NEW = 'untitled-0123abcd.md'
const ESSAY = 'The bees came home late, and heavy with heather.'

async function started(blog) {
  const studio = await startStudio(blog)
  onTestFinished(() => studio.stop('SIGKILL'))
  return studio
}

async function withTrip(body = 'First.') {
  const blog = await Folder.blog(['alice'])
  blog.write('content/alice/hive.png', await picture(9, 9).png().toBuffer())
  blog.writePost('alice/trip.md', { title: 'Trip', date: '2026-01-01' }, body)
  await blog.json('publish')
  return { blog, studio: await started(blog), file: () => blog.read('content/alice/trip.md') }
}

const starts = async (tab) => (await tab.ask('savedVersions')).map(({ start }) => start)
async function restore(tab, start) {
  const { hash } = (await tab.ask('savedVersions')).find((version) => version.start === start)
  return tab.ask('savedVersion', { hash, restore: true })
}
const states = async (studio) => (await studio.call('list')).posts.map(({ title, state }) => [title, state])

describe('earlier versions', () => {
  test('follow a draft to its name, are never published, and come back without making it a draft', async () => {
    const { blog, studio } = await withTrip()
    const tab = await openTab(studio, NEW)
    await tab.save(ESSAY, { title: 'Heather' })
    await tab.save('x')
    await tab.publish()
    expect(JSON.stringify(await siteOf(blog, blog.feeds.alice))).not.toContain('heavy')
    const [date] = /^date: .*/m.exec(blog.read('content/alice/heather.md'))
    const { difference } = await restore(tab, ESSAY)
    expect(difference.map(({ text }) => text).join('')).toMatch(/^Title: Heather\nDate: [^\n]*\n\nx/)
    expect(blog.read('content/alice/heather.md')).toBe(`---\ntitle: Heather\n${date}\n---\n\n${ESSAY}`)
    expect(await starts(tab)).toEqual(['x'])
    await blog.json('publish')
    expect(await states(studio)).toContainEqual(['Heather', 'changed'])
  })

  test('outlast what another program does to the file, and are in a backup', async () => {
    const { blog, studio } = await withTrip()
    await (await openTab(studio, NEW)).save(ESSAY, { title: 'Heather' })
    renameSync(blog.path(`content/alice/${NEW}`), blog.path('content/alice/moved.md'))
    const tab = await openTab(studio, 'moved.md')
    expect(await starts(tab)).toEqual([])
    blog.writePost('alice/moved.md', { title: 'Heather', draft: true }, 'Overwritten.')
    expect(await starts(tab)).toEqual([ESSAY])

    const [file, env, laptop] = [
      join(tempDir(), 'backup'),
      { BLOG_KEY_PASSWORD: 'long enough' },
      new Folder(),
    ]
    await blog.json('backup', file, { env })
    await laptop.json('restore', file, { env })
    expect(await starts(await openTab(await started(laptop), 'moved.md'))).toEqual([ESSAY])
  })

  test('damaged records stop no save', async () => {
    const { blog, studio, file } = await withTrip()
    const tab = await openTab(studio, 'trip.md')
    await tab.save(ESSAY)
    const about = Object.keys(blog.files('.blog/versions')).find((name) => name.endsWith('post.json'))
    for (const name of ['studio.json', `versions/${about}`]) blog.write(`.blog/${name}`, '{"version":')
    await tab.save('x')
    expect([file().endsWith('\nx'), await starts(tab)]).toEqual([true, [ESSAY, 'First.']])
  })

  test('discarding changes gives back the very file, comments and all, and can itself be undone', async () => {
    const { blog, studio, file } = await withTrip('First. <!-- mine -->')
    const before = file()
    const tab = await openTab(studio, 'trip.md')
    await tab.save(ESSAY, { title: 'Journey', slug: 'journey' })
    await tab.ask('revert')
    expect([file(), await states(studio)]).toEqual([before, [['Trip', 'published']]])
    expect((await blog.run('publish')).stdout).not.toContain('studio')
    await restore(tab, ESSAY)
    expect(await states(studio)).toEqual([['Journey', 'changed']])
  })

  test("another program's changes are discarded too, and those to a post for members", async () => {
    const [node] = (await standIns(1)).nodes
    onTestFinished(() => node.close())
    const blog = await Folder.blog(['alice'], { ...node.env, BATCH_ID: A })
    blog.writePost('alice/club.md', { title: 'Club', members: true }, 'Secret.')
    await blog.json('publish')
    const before = blog.read('content/alice/club.md')
    blog.writePost('alice/club.md', { title: 'Club', members: true }, 'Spoilt.')
    const studio = await started(blog)
    const tab = await openTab(studio, 'club.md')
    await tab.ask('revert')
    expect([blog.read('content/alice/club.md'), await starts(tab)]).toEqual([before, ['Spoilt.']])
    expect((await blog.json('publish')).authors[0]).toMatchObject({ updated: [] })
  })
})

describe('the trash', () => {
  test('gives a draft back in its folder, with its earlier versions', async () => {
    const { blog, studio } = await withTrip()
    blog.writePost('alice/bees/index.md', { title: 'Bees' }, ESSAY)
    const tab = await openTab(studio, 'bees/index.md')
    await tab.save('Short.')
    await tab.ask('discard')
    const { posts } = await studio.call('trash')
    expect(posts).toMatchObject([{ title: 'Bees', start: 'Short.', words: 1 }])
    expect(await studio.call('undelete', posts[0])).toEqual({ path: 'bees/index.md' })
    expect([await starts(tab), (await studio.call('trash')).total]).toEqual([[ESSAY], 0])
    expect(await states(studio)).toContainEqual(['Bees', 'draft'])
  })

  test("never takes another post's place, and deleting for good leaves nothing of the text", async () => {
    const { blog, studio, file } = await withTrip()
    const before = file()
    blog.write('.blog/trash/alice/20260101T000000000Z-trip.md', '# Replaced by a pull\n')
    const { path } = await studio.call('undelete', (await studio.call('trash')).posts[0])
    expect([path, file()]).toEqual([expect.stringMatching(/^untitled-/), before])

    const tab = await openTab(studio, path)
    await tab.save(ESSAY)
    await tab.ask('discard')
    await studio.call('deleteForGood', (await studio.call('trash')).posts[0])
    expect(Object.values(blog.files('.blog')).filter((bytes) => bytes.includes('heather'))).toEqual([])
    for (const name of ['trashed', 'undelete', 'deleteForGood'])
      await expect(studio.call(name, { handle: 'alice', name: '../../keys/alice.key' })).rejects.toThrow(
        'no longer in the trash',
      )
  })
})

describe('a published post whose file is gone', () => {
  test('stays in the list, and comes back with its picture', async () => {
    const { blog, studio, file } = await withTrip('![A hive](hive.png)')
    const before = file()
    blog.remove('content/alice')
    const { posts } = await studio.call('list')
    expect(posts).toMatchObject([{ title: 'Trip', state: 'published', isGone: true }])
    await studio.call('revert', posts[0])
    expect([file(), postFiles(blog)]).toEqual([before, ['hive.png', 'trip.md']])
    const tab = await openTab(studio, 'trip.md')
    await tab.save('Second.')
    await tab.publish()
    expect(await states(studio)).toEqual([['Trip', 'published']])
  })

  test('is unpublished, and leaves its text in the trash', async () => {
    const { blog, studio } = await withTrip()
    blog.remove('content/alice/trip.md')
    await studio.call('unpublish', { handle: 'alice', path: 'trip.md' })
    expect([slugsOf(await blog.json('read'), 'alice'), await states(studio)]).toEqual([[], []])
    expect((await studio.call('trash')).posts).toMatchObject([{ title: 'Trip', start: 'First.' }])
  })

  test('is not one whose file has only moved', async () => {
    const { blog, studio } = await withTrip()
    renameSync(blog.path('content/alice/trip.md'), blog.path('content/alice/journey.md'))
    await expect(studio.call('revert', { handle: 'alice', path: 'trip.md' })).rejects.toThrow('not published')
    expect((await studio.call('list')).posts).toMatchObject([{ path: 'journey.md' }])
  })
})

describe('a second tab', () => {
  test('goes on in the post that the first has named and published', async () => {
    const { blog, studio } = await withTrip()
    const first = await openTab(studio, NEW)
    await first.save(ESSAY, { title: 'Heather' })
    const second = await openTab(studio, NEW)
    await first.publish()
    expect(await second.ask('open')).toMatchObject({ movedTo: 'heather.md' })
    expect(await second.save(`${ESSAY} More.`, { tags: ['bees'] })).toMatchObject({
      path: 'heather.md',
      standing: { state: 'changed' },
      fields: { date: expect.stringMatching(/^2/) },
    })
    await second.publish()
    expect(slugsOf(await blog.json('read'), 'alice')).toEqual(['heather', 'trip'])
    expect(postFiles(blog)).toEqual(['heather.md', 'hive.png', 'trip.md'])
  })

  test('that names the post at the same moment gets the same name', async () => {
    const { blog, studio } = await withTrip()
    const tab = await openTab(studio, NEW)
    await tab.save(ESSAY, { title: 'Heather' })
    expect(new Set(await Promise.all([1, 2, 3].map(() => tab.ask('name'))))).toEqual(new Set(['heather.md']))
    expect(postFiles(blog)).toEqual(['heather.md', 'hive.png', 'trip.md'])
  })

  test('keeps both texts if both have changed the same field', async () => {
    const { studio, file } = await withTrip()
    const [first, second] = [await openTab(studio, 'trip.md'), await openTab(studio, 'trip.md')]
    await first.save('First.\n', { title: 'One' })
    expect(await second.save('First.\n', { title: 'Two' })).toMatchObject({ theirs: 'trip.md' })
    expect(file()).toContain('title: One')
  })

  test('types into a file that another program has renamed', async () => {
    const { blog, studio } = await withTrip()
    const tab = await openTab(studio, 'trip.md')
    renameSync(blog.path('content/alice/trip.md'), blog.path('content/alice/journey.md'))
    await tab.save(ESSAY)
    expect(postFiles(blog)).toEqual(['hive.png', 'journey.md'])
  })
})

describe('a save that was not answered', () => {
  test('is no conflict with the next, even after a restart, and does nothing when it comes again', async () => {
    const { blog, studio, file } = await withTrip()
    const tab = await openTab(studio, 'trip.md')
    const [one, two] = [tab.request('\n# One', { title: 'New' }), tab.request('\n# Two', { title: 'New' })]
    await studio.call('save', one)
    await studio.stop('SIGKILL')
    const again = await started(blog)
    await again.call('save', two)
    expect(file()).toBe('---\ntitle: New\ndate: 2026-01-01\n---\n\n# Two')
    await (await openTab(again, 'trip.md')).save('Three')
    for (const request of [two, one, two]) await again.call('save', request)
    expect([file().endsWith('Three'), postFiles(blog)]).toEqual([true, ['hive.png', 'trip.md']])
  })

  test('makes one copy of a real conflict, however often it is sent and typed on', async () => {
    const { blog, studio, file } = await withTrip()
    const tab = await openTab(studio, 'trip.md')
    blog.writePost('alice/trip.md', { title: 'Trip' }, 'Theirs.')
    const requests = ['Mine', 'Mine too', 'Mine still'].map((body) => tab.request(body))
    const answers = []
    for (const request of requests.flatMap((each) => [each, each, { ...each, tab: undefined }]))
      answers.push(await studio.call('save', request))
    const [{ path }] = answers
    expect(answers).toMatchObject(answers.map(() => ({ path, theirs: 'trip.md' })))
    expect([postFiles(blog).length, file()]).toEqual([3, expect.stringContaining('Theirs.')])

    for (const _ of [1, 2]) await studio.call('prefer', { handle: 'alice', path, theirs: 'trip.md' })
    await studio.call('save', tab.request('Mine at last'))
    expect([postFiles(blog).length, file()]).toEqual([2, expect.stringContaining('Mine at last')])
  })
})
