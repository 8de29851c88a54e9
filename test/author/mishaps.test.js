// Files that are missing, renamed, copied or respelled. Nothing is sent on a guess, and no only copy is lost.
import { cpSync, mkdirSync, renameSync } from 'node:fs'
import { dirname } from 'node:path'
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { ContentFolder } from '../../dist/author/content/content-folder.js'
import { withBlog } from '../../dist/folder/blog.js'
import { writeEdit } from '../../dist/studio/desk/replacing.js'
import { Folder } from '../support/folder.js'
import { foldNames } from '../support/folding-disk.js'
import { QuickNode } from '../support/quick-node.js'

let node
let blog
beforeAll(async () => {
  node = await QuickNode.start()
})
beforeEach(async () => {
  node.chunks.clear()
  blog = await Folder.blog(['alice'])
  blog.env = node.env
})
afterAll(() => node.close())

const at = (name) => blog.path(`content/alice/${name}`)
const sent = () => [...new Set([...node.chunks.values()].join().match(/[a-z]+-mark/gi) ?? [])].sort()
const live = () => node.postsAt(blog.feeds.alice)
function move(from, to) {
  mkdirSync(dirname(at(to)), { recursive: true })
  renameSync(at(from), at(to))
}

describe('a file that a post names and lacks', () => {
  beforeEach(() => blog.writePost('alice/trip.md', { title: 'Trip' }, '[Notes](notes.txt)'))

  test.each([
    ["a draft's folder", 'secret/index.md', 'secret/notes.txt'],
    ['a folder beside a draft', 'secret.md', 'secret/notes.txt'],
    ['a shared folder, if a draft names it', 'secret.md', 'attachments/notes.txt'],
    ['any other folder', 'secret.md', 'taxes/notes.txt'],
  ])('is not taken from %s, and the right one is published when it comes', async (_, draft, other) => {
    blog.writePost(`alice/${draft}`, { draft: true }, other.startsWith('attach') ? '[[notes.txt]]' : 'Text')
    blog.write(`content/alice/${other}`, 'WRONG-MARK')
    expect((await blog.json('publish')).stderr).toContain('trip.md:4: "notes.txt"')
    blog.write('content/alice/notes.txt', 'RIGHT-MARK')
    await blog.json('publish')
    expect(sent()).toEqual(['RIGHT-MARK'])
  })

  test('is named when a shared folder has it, and gives way to one beside the post', async () => {
    blog.write('content/alice/attachments/notes.txt', 'SHARED-MARK')
    expect((await blog.json('publish')).stderr).toContain('attachments/notes.txt is published for it')
    blog.write('content/alice/notes.txt', 'RIGHT-MARK')
    await blog.json('publish')
    expect((await live())[0].text).toMatch(/,RIGHT-MARK$/)
  })
})

test('the comments that are left out are named when their post goes out', async () => {
  blog.writePost('alice/a.md', { title: 'A' }, 'One <!-- a -->\n\nUse %%time or %%timeit.\n\n%% b %%')
  expect((await blog.run('publish')).stdout).toContain(
    'a.md:4: the comments that begin on lines 4, 8 are left',
  )
  expect((await live())[0].text).toContain('Use %%time or %%timeit.')
  expect((await blog.json('publish')).authors[0].comments).toEqual([])
  const { stderr } = await blog.json('post', 'alice', 'B', 'Text <!-- c -->')
  expect(stderr).toMatch(/b.md:\d+: the comment that begins here is left out/)
})

describe('what is held stays held', () => {
  async function editInStudio(path) {
    const before = blog.read(`content/alice/${path}`)
    const after = `${before}This sentence is only half of what I HALF-MARK\n`
    await withBlog({ dir: blog.dir, env: {} }, async (opened) =>
      writeEdit(new ContentFolder(opened, 'alice'), path, Buffer.from(before), Buffer.from(after)),
    )
  }

  test.each([
    ['renamed', () => move('a.md', 'b.md')],
    ['moved', () => move('a.md', '2025/a/index.md')],
    ['copied', () => cpSync(at('a.md'), at('backup.md'))],
    [
      'copied and changed',
      () => blog.write('content/alice/b.md', blog.read('content/alice/a.md').replace('title: A', 'title: B')),
    ],
  ])('in an unfinished edit that is %s', async (_, mishap) => {
    blog.writePost('alice/a.md', { title: 'A' }, 'LIVE-MARK')
    await blog.json('publish')
    await editInStudio('a.md')
    mishap()
    await blog.json('publish', '--prune')
    expect([sent(), (await live()).map(({ slug }) => slug)]).toEqual([['LIVE-MARK'], ['a']])
  })

  test.each([{ draft: true }, { embargo: '2999-01-01' }])('in a translation of %j', async (fields) => {
    blog.writePost('alice/news/index.md', fields)
    blog.writePost('alice/news/index.de.md', { title: 'Neu' }, 'GERMAN-MARK')
    expect((await blog.json('publish')).authors[0].held).toEqual(['news', 'news-de'])
    expect(sent()).toEqual([])
  })

  test.each(['drafts/news.md', '2025-03-01-news.draft.md'])('in a translation of %s', async (path) => {
    blog.writePost(`alice/${path}`, { title: 'News' })
    blog.writePost('alice/news.de.md', { title: 'Neu' }, 'GERMAN-MARK')
    expect((await blog.run('post', 'alice', 'Neu', '--file', 'content/alice/news.de.md')).stderr).toContain(
      path,
    )
    expect((await blog.json('publish')).authors[0].held).toHaveLength(2)
    expect(sent()).toEqual([])
  })

  test('in the earlier name of a post that was never sent', async () => {
    blog.env = {}
    blog.writePost('alice/secret-mark.md', { title: 'News' }, 'TEXT-MARK')
    await blog.json('publish')
    move('secret-mark.md', 'news.md')
    for (const command of ['publish', 'aggregate']) await blog.json(command)
    blog.env = node.env
    await blog.json('push')
    expect(sent()).toEqual(['TEXT-MARK'])
  })

  test('from earlier releases, which read version 1 of the identity and the store only', async () => {
    const version = () => JSON.parse(blog.read('.blog/identity.json')).version
    blog.writePost('alice/a.md', { draft: true })
    await blog.json('publish')
    expect(version()).toBe(1)
    blog.writePost('alice/a.de.md', { title: 'A' })
    await blog.json('publish')
    expect(version()).toBe(2)
  })
})

describe('nothing deletes the only copy', () => {
  describe.each(['linux', 'apfs'])('on a disk of %s', (disk) =>
    test.each(['Café.md'.normalize('NFD'), 'café.md'])('pull keeps a post that is now %s', async (name) => {
      const unfold = disk === 'apfs' && foldNames(blog.path('content'))
      try {
        blog.writePost('alice/Café.md', { title: 'Café' }, 'First')
        await blog.json('publish')
        move('Café.md', name)
        blog.writePost(`alice/${name}`, { title: 'Café' }, 'An edit that is only here')
        const before = blog.files('content')
        await blog.json('pull', 'alice')
        expect(blog.files('content')).toEqual(before)
      } finally {
        if (unfold) unfold()
      }
    }),
  )

  test('--prune stops at a renamed folder, and undated posts return with their dates', async () => {
    for (const name of ['a', 'b']) blog.writePost(`alice/${name}.md`, { title: name })
    await blog.json('publish')
    const before = await live()
    renameSync(at(''), blog.path('content/alice-old'))
    expect((await blog.exits(3, 'publish', '--prune')).problems.join()).toMatch(/nothing was pruned.*--force/)
    expect(await live()).toEqual(before)

    await blog.json('publish', 'alice', '--prune', '--force')
    expect(await live()).toEqual([])
    renameSync(blog.path('content/alice-old'), at(''))
    blog.clock.ahead = 30 * 86_400_000
    await blog.json('publish')
    expect(await live()).toEqual(before)
  })

  test('an editor that fails says where the text is', async () => {
    const env = { VISUAL: 'echo Half >> "$BLOG_FILE"; false' }
    const { error } = await blog.exits(1, 'post', 'alice', 'T', { answer: 'n', env })
    expect(blog.read(/\.blog\/\S+\.md/.exec(error)[0])).toContain('Half')
  })
})

test("a new post does not let a prune take down those in the author's renamed folder", async () => {
  const blog = await Folder.blog(['alice'])
  await blog.json('post', 'alice', 'Old', 'Text')
  blog.write('content/alicia/old.md', blog.read('content/alice/old.md'))
  blog.remove('content/alice')
  await blog.json('post', 'alice', 'New', 'Text')
  const { problems, authors } = await blog.exits(3, 'publish', '--prune')
  expect([problems, authors[0].removed]).toEqual([[expect.stringContaining('in content/alicia/')], []])
  expect((await blog.json('publish', '--prune', '--force')).authors[0].removed).toEqual(['old'])
})

test('older releases are shut out once status has called a post held', async () => {
  const blog = await Folder.blog(['alice'])
  blog.writePost('alice/a.md', { title: 'A', draft: true })
  blog.writePost('alice/a.de.md', { title: 'B' })
  await blog.json('status')
  expect(JSON.parse(blog.read('.blog/identity.json')).version).toBe(2)
})
