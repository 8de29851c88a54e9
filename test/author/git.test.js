// One blog, kept in real git and published from a laptop and from fresh clones, as CI does.
import { execFileSync } from 'node:child_process'
import sharp from 'sharp'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { Folder } from '../support/folder.js'
import { QuickNode } from '../support/quick-node.js'

const POINTER = `version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 12345\n`
const SETTINGS = ['user.name=Test', 'user.email=test@example.com', 'commit.gpgsign=false']
const git = (folder, ...args) =>
  execFileSync('git', [...SETTINGS.flatMap((setting) => ['-c', setting]), ...args], {
    cwd: folder.dir,
    env: { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: '1' },
    stdio: 'pipe',
  })

let node
let laptop
beforeAll(async () => {
  node = await QuickNode.start()
  laptop = await Folder.blog(['alice'], node.env)
  const create = { width: 8, height: 8, channels: 3, background: 'red' }
  laptop.write('content/alice/red.png', await sharp({ create }).png().toBuffer())
  laptop.write('content/alice/list.csv', 'a,b\n1,2\n')
  laptop.writePost('alice/trip.md', { title: 'Trip' }, '![Red](red.png) [List](list.csv)')
  laptop.writePost('alice/contact.md', { title: 'Contact' }, 'Write to me.')
  laptop.writePost('alice/regret.md', { title: 'Regret' })
  git(laptop, 'init')
  commit()
  await laptop.json('publish')
})
afterAll(() => node.close())

function commit() {
  git(laptop, 'add', '.')
  git(laptop, 'commit', '-m', 'Write')
}

function clone(...flags) {
  const folder = new Folder({ ...node.env, BLOG_KEY_ALICE: laptop.read('.blog/keys/alice.key').trim() })
  git(folder, 'clone', ...flags, `file://${laptop.dir}`, '.')
  return folder
}
const live = async () =>
  Object.fromEntries((await node.postsAt(laptop.feeds.alice)).map((post) => [post.slug, post]))
const NOTHING = { added: [], updated: [], removed: [], missing: [] }

test('git stash does not bring an unpublished post back, here or in a clone', async () => {
  await laptop.json('unpublish', 'alice', 'regret')
  git(laptop, 'stash')
  expect(laptop.read('content/alice/regret.md')).not.toContain('draft')
  for (const folder of [laptop, laptop, clone()])
    expect((await folder.json('publish')).stderr).toMatch(/regret.md: held back: the post was unpublished/)
  expect(Object.keys(await live()).sort()).toEqual(['contact', 'trip'])
})

test('a revert takes a leak down, and a clone that cannot tell fails', async () => {
  laptop.writePost('alice/contact.md', { title: 'Contact' }, 'Call 555-0100.')
  commit()
  await clone().json('publish')
  git(laptop, 'revert', '--no-edit', 'HEAD')
  const { problems } = await clone('--depth', '1').exits(3, 'publish')
  expect(problems).toEqual([expect.stringMatching(/contact.md is an earlier version.*whole history/)])
  expect((await live()).contact.text).toContain('555')
  await clone().json('publish')
  expect((await live()).contact.text).not.toContain('555')
})

test('a job that runs again for an old commit does not undo a later edit', async () => {
  const old = clone()
  laptop.writePost('alice/contact.md', { title: 'Contact' }, 'Write to me soon.')
  commit()
  await laptop.json('publish')
  await old.exits(3, 'publish')
  expect((await live()).contact.text).toContain('soon')
})

test('a clone with CRLF has nothing to publish or to pull', async () => {
  const windows = clone('-c', 'core.autocrlf=true')
  const before = windows.files('content')
  expect(String(before['alice/list.csv'])).toContain('\r\n')
  expect((await windows.json('publish')).authors).toMatchObject([NOTHING])
  await windows.json('pull', 'alice')
  for (const name of ['trip.md', 'contact.md', 'list.csv'])
    expect(windows.files('content')[`alice/${name}`]).toEqual(before[`alice/${name}`])
  expect(Object.keys(windows.files('content'))).toEqual(Object.keys(before))
})

test('a pointer of Git LFS does not replace a picture', async () => {
  const { files } = (await live()).trip
  laptop.write('content/alice/red.png', POINTER)
  commit()
  expect((await clone().exits(3, 'publish')).problems.join()).toMatch(
    /red.png is only a pointer.*git lfs pull/,
  )
  expect((await live()).trip.files).toEqual(files)
})

test('a revert of the commit that added a post fails the job, until it prunes', async () => {
  const blog = await Folder.blog(['bea'], node.env)
  const job = () => {
    const folder = new Folder({ ...node.env, BLOG_KEY_BEA: blog.read('.blog/keys/bea.key').trim() })
    git(folder, 'clone', `file://${blog.dir}`, '.')
    return folder
  }
  git(blog, 'init')
  for (const name of ['stays', 'leak']) {
    blog.writePost(`bea/${name}.md`, { title: name }, name)
    git(blog, 'add', '.')
    git(blog, 'commit', '-m', name)
  }
  await job().json('publish')
  git(blog, 'revert', '--no-edit', 'HEAD')
  expect((await job().exits(3, 'publish')).problems).toEqual([
    expect.stringMatching(/leak.md is missing.*--prune/),
  ])
  expect((await job().json('publish', '--prune')).authors[0].removed).toEqual(['leak'])
})
