// What has been withdrawn or replaced is never sent, and does not come back.
import { cpSync, renameSync } from 'node:fs'
import { afterEach, beforeEach, describe, expect, test } from 'vitest'
import { Folder, page, slugsOf, titlesIn } from '../support/folder.js'
import { liveBlogOn, prepared } from '../support/prepared.js'
import { A, FaultyNode } from '../support/proxy.js'

let node
let env
beforeEach(async () => {
  node = await FaultyNode.start()
  env = { ...node.env, BATCH_ID: A }
})
afterEach(() => node.close())

const live = async (blog) => slugsOf(await new Folder(env).json('read', blog.home), 'alice')
const CHANGES = {
  unpublished: (blog) => blog.json('unpublish', 'alice', 'post'),
  edited: (blog) => blog.writePost('alice/post.md', { title: 'Post', feed: true }, 'Harmless'),
  'made a draft': (blog) => blog.writePost('alice/post.md', { title: 'Post', draft: true }, 'SECRET-MARK'),
  deleted: (blog) => blog.remove('content/alice/post.md'),
}
const SECRET = { input: '---\nfeed: true\n---\nSECRET-MARK' }
const localWithSecret = prepared(async () => {
  const blog = await Folder.blog(['alice'])
  await blog.json('post', 'alice', 'Post', SECRET)
  await blog.json('post', 'alice', 'Other', 'OTHER-MARK')
  await blog.json('aggregate')
  return blog
})

describe.each(Object.keys(CHANGES))('a post that is %s', (change) => {
  test('after its upload was cut short', async () => {
    const blog = await liveBlogOn(node)
    await node.interrupting(() => blog.exits(1, 'post', 'alice', 'Post', 'SECRET-MARK'))
    await CHANGES[change](blog)
    await blog.run('aggregate')
    await blog.json('post', 'alice', 'Other', 'OTHER-MARK')
    expect([node.marks, await live(blog)]).toEqual([['OTHER-MARK'], ['other']])
  })

  test.each(['push', 'publish'])('in a local blog, before the first %s', async (command) => {
    const blog = await localWithSecret()
    await CHANGES[change](blog)
    blog.env = env
    expect([0, 3]).toContain((await blog.run(command)).code)
    await blog.json('push')
    expect(node.marks).toEqual(['OTHER-MARK'])
    expect(titlesIn(await page(node.url, blog.home))).toContain('Other')
    if (change === 'deleted') expect(blog.read('.blog/unsent/alice/post.md')).toContain('SECRET-MARK')
    await blog.json('publish')
    expect(await live(blog)).toEqual(change === 'edited' ? ['other', 'post'] : ['other'])
  })
})

test('an unsent edit that is taken back leaves the live text, and a profile or a file is no different', async () => {
  const blog = await liveBlogOn(node)
  const write = (text, file, bio) => {
    blog.writePost('alice/post.md', {}, `${text}`)
    blog.writePost('alice/other.md', {}, '[file](file.txt)')
    blog.write('content/alice/file.txt', file)
    blog.writePost('alice/_profile.md', { name: 'Alice' }, bio)
  }
  write('LIVE-MARK', 'File', 'Bio')
  await blog.json('publish')
  write('TEXT-MARK', 'FILE-MARK', 'BIO-MARK')
  await node.interrupting(() => blog.exits(1, 'publish'))
  write('Third', 'Third', 'Third')
  expect((await blog.exits(3, 'push')).problems).toHaveLength(2)
  expect(node.marks).toEqual(['LIVE-MARK'])
  expect(await page(node.url, blog.feeds.alice, 'posts/post/')).toContain('LIVE-MARK')
  expect((await blog.json('publish')).authors[0].updated).toEqual(['other', 'post'])
  expect(await page(node.url, blog.feeds.alice, 'profile.md')).toContain('Third')
})

describe('a post that was withdrawn in a local blog', () => {
  let blog
  beforeEach(async () => {
    blog = await Folder.blog(['alice'])
    await blog.json('post', 'alice', 'Post', 'SECRET-MARK')
    await blog.json('aggregate')
    await blog.json('unpublish', 'alice', 'post')
    blog.env = env
  })

  test("is not sent through the homepage while its author's key is away", async () => {
    blog.remove('.blog/keys/alice.key')
    expect((await blog.exits(1, 'push')).error).toMatch(/alice\/post.*author's key/)
    expect(node.marks).toEqual([])
  })

  test('is sent by a rollback only if that insists', async () => {
    await blog.json('push')
    for (const feed of ['alice', 'home'])
      expect((await blog.exits(1, 'rollback', feed, '1')).error).toMatch(/alice\/post.*--yes/)
    expect(node.marks).toEqual([])
    await blog.json('rollback', 'alice', '1', '--yes')
    expect(await live(blog)).toEqual(['post'])
  })
})

describe('an unpublished post does not return', () => {
  let blog
  beforeEach(async () => {
    blog = await liveBlogOn(node)
    blog.writePost('alice/post.md', { title: 'Post', date: '2020-01-01' }, 'First')
    await blog.json('publish')
  })
  function copyOf(...names) {
    const copy = new Folder(env)
    for (const name of ['content', 'blog.config.json', ...names])
      cpSync(blog.path(name), copy.path(name), { recursive: true })
    return copy
  }

  test.each([
    ['a checkout', () => copyOf('.blog/keys')],
    ['a copy of the whole folder', () => copyOf('.blog')],
    [
      'a checkout into which the key is imported',
      async () => {
        const copy = copyOf()
        await copy.json('key', 'import', 'alice', blog.path('.blog/keys/alice.key'))
        return copy
      },
    ],
  ])('from %s, even after an edit there, until its writer insists', async (_, make) => {
    const copy = await make()
    await blog.json('unpublish', 'alice', 'post')
    await copy.json('publish')
    copy.writePost('alice/post.md', { title: 'Post', date: '2020-01-01' }, 'Edited')
    expect((await copy.json('publish')).stderr).toMatch(
      /post.md: held back: .*unpublished.*blog post alice "Post"/,
    )
    expect(await live(blog)).toEqual([])
    await copy.json('post', 'alice', 'Post')
    expect(await live(blog)).toEqual(['post'])
  })

  test.each(['content/alice/2020/post.md', 'content/alice/renamed.md', 'elsewhere.md'])(
    'from a file that was moved to %s',
    async (path) => {
      blog.write(path, `${blog.read('content/alice/post.md')}Edited`)
      blog.remove('content/alice/post.md')
      await blog.json('unpublish', 'alice', 'post')
      await blog.json('publish')
      renameSync(blog.path(path), blog.path('content/alice/back.md'))
      await blog.json('publish')
      expect(await live(blog)).toEqual([])
    },
  )

  test('but removing its draft line publishes it again, from a checkout too', async () => {
    await blog.json('unpublish', 'alice', 'post')
    blog.write('content/alice/post.md', blog.read('content/alice/post.md').replace('draft: true\n', ''))
    await copyOf('.blog/keys').json('publish')
    expect(await live(blog)).toEqual(['post'])
  })
})
