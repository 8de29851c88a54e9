import { cpSync } from 'node:fs'
import { afterEach, beforeEach, describe, expect, test } from 'vitest'
import { Folder, page, slugsOf } from '../support/folder.js'
import { liveBlogOn, prepared } from '../support/prepared.js'
import { FaultyNode } from '../support/proxy.js'

let node
let desk
let laptop
const deskOn = prepared(async (first) => {
  const blog = await liveBlogOn(first)
  blog.writePost('alice/shared.md', { title: 'Shared' }, 'First')
  await blog.json('publish')
  return blog
})
beforeEach(async () => {
  node = await FaultyNode.start()
  desk = await deskOn(node)
  laptop = new Folder(desk.env)
  await laptop.json('key', 'import', 'alice', desk.path('.blog/keys/alice.key'))
  await laptop.json('pull', 'alice')
})
afterEach(() => node.close())

const published = async () => slugsOf(await new Folder(node.env).json('read', desk.home), 'alice')
const shared = () => page(node.url, desk.feeds.alice, 'posts/shared/index.md')

test("the machine that is behind merges, and never drops or reverts the other's posts", async () => {
  desk.writePost('alice/shared.md', { title: 'Shared' }, 'Second')
  desk.writePost('alice/desk.md', { title: 'Desk' })
  await desk.json('publish')
  laptop.writePost('alice/laptop.md', { title: 'Laptop' })
  expect((await laptop.json('publish', '--prune')).stderr).toMatch(
    /changed on Swarm since[\s\S]*another machine/,
  )
  expect((await laptop.json('post', 'alice', 'Desk', 'Mine')).slug).toBe('desk-2')
  expect(await published()).toEqual(['desk', 'desk-2', 'laptop', 'shared'])
  expect(await shared()).toContain('Second')
  for (const folder of [laptop, desk]) await folder.json('pull', 'alice')
  expect(laptop.files('content')).toEqual(desk.files('content'))
})

test('a post unpublished on one machine is not brought back by the other', async () => {
  await desk.json('unpublish', 'alice', 'shared')
  await laptop.json('publish')
  expect(await published()).toEqual([])
  await laptop.json('pull')
  expect(laptop.read('content/alice/shared.md')).toContain('draft: true')
})

test.each(['publish', 'pull'])(
  'the same post changed on both stops %s, with both texts kept',
  async (command) => {
    desk.writePost('alice/shared.md', { title: 'Shared' }, 'From the desk')
    await desk.json('publish')
    laptop.writePost('alice/shared.md', { title: 'Shared' }, 'From the laptop')
    expect((await laptop.exits(3, command)).stderr).toContain('changed both here and on Swarm')
    await laptop.exits(3, 'publish')
    expect(laptop.read('content/alice/shared.md')).toContain('From the laptop')
    expect(laptop.read('content/alice/shared.md.theirs')).toContain('From the desk')
    expect(await shared()).toContain('From the desk')

    laptop.writePost('alice/shared.md', { title: 'Shared' }, 'From both')
    laptop.remove('content/alice/shared.md.theirs')
    await laptop.json('publish')
    expect(await shared()).toContain('From both')
  },
)

test('a checkout with no store, as on CI, tells an old file from an edited one', async () => {
  const checkout = () => {
    const folder = new Folder({ ...desk.env, BLOG_KEY_ALICE: desk.read('.blog/keys/alice.key').trim() })
    for (const name of ['content', 'blog.config.json'])
      cpSync(laptop.path(name), folder.path(name), { recursive: true })
    return folder
  }
  desk.writePost('alice/shared.md', { title: 'Shared' }, 'Second')
  await desk.json('publish')
  expect((await checkout().exits(3, 'publish')).problems).toEqual([
    expect.stringContaining('earlier version'),
  ])
  expect(await shared()).toContain('Second')
  laptop.writePost('alice/shared.md', { title: 'Shared' }, 'Third')
  await checkout().json('publish')
  expect(await shared()).toContain('Third')
})

test('a machine that publishes while the other is uploading is merged with, and no index is written twice', async () => {
  let raced
  node.intercept = async ({ method }) => {
    if (method !== 'POST' || raced) return
    raced = desk.json('post', 'alice', 'Desk', 'Text')
    await raced
  }
  expect((await laptop.json('post', 'alice', 'Laptop', 'Text')).feedIndex).toBe(3)
  expect(await published()).toEqual(['desk', 'laptop', 'shared'])
  const updates = node.uploads.filter(({ signed }) => signed).map(({ address }) => address)
  expect(new Set(updates).size).toBe(updates.length)
})

describe('two machines write one index in the same instant', () => {
  /** The desk's update is accepted, but the network ends up with the laptop's. */
  async function collide(onDesk, onLaptop) {
    const { uploads } = await node.during(onDesk)
    const lost = uploads.at(-1)
    await node.lose((upload) => upload === lost)
    await onLaptop()
    return lost
  }
  const post = (folder, title) => () => folder.json('post', 'alice', title, 'Text')

  test('the loser finds out, and mends it with a new update', async () => {
    await collide(post(desk, 'Desk'), post(laptop, 'Laptop'))
    expect((await desk.exits(3, 'check')).stderr).toContain('Two machines wrote the same update')
    expect((await desk.json('publish', 'alice')).authors[0].feedIndex).toBe(3)
    expect(await published()).toEqual(['desk', 'laptop', 'shared'])
  })

  test("even while the loser's own node goes on showing its update", async () => {
    const lost = await collide(post(desk, 'Desk'), post(laptop, 'Laptop'))
    await post(laptop, 'Next')()
    const [, id, signature] = /\/(\w+)\?sig=(\w+)/.exec(lost.path)
    const cached = Buffer.concat([Buffer.from(id + signature, 'hex'), lost.body])
    node.intercept = ({ path }) =>
      path === `/chunks/${lost.address}` ? { status: 200, body: cached } : undefined
    await post(desk, 'After')()
    expect(await published()).toEqual(['after', 'desk', 'laptop', 'next', 'shared'])
  })

  test('and if both changed one post, both texts are kept', async () => {
    const edit = (folder, text) => () => {
      folder.writePost('alice/shared.md', { title: 'Shared' }, text)
      return folder.json('publish')
    }
    await collide(edit(desk, 'Desk text'), edit(laptop, 'Laptop text'))
    await desk.exits(3, 'publish')
    expect(desk.read('content/alice/shared.md')).toContain('Desk text')
    expect(desk.read('content/alice/shared.md.theirs')).toContain('Laptop text')
  })
})

test('deleting the store changes nothing about who changed what', async () => {
  desk.writePost('alice/shared.md', { title: 'Shared' }, 'From the desk')
  desk.writePost('alice/desk.md', { title: 'Desk' })
  await desk.json('publish')
  laptop.remove('.blog/store')
  laptop.writePost('alice/shared.md', { title: 'Shared' }, 'From the laptop')
  await laptop.exits(3, 'publish', '--prune')
  expect(await published()).toEqual(['desk', 'shared'])
  expect(await shared()).toContain('From the desk')
})

test('a rename on one machine and an edit on the other is a conflict, not two posts', async () => {
  cpSync(desk.path('content/alice/shared.md'), desk.path('content/alice/moved.md'))
  desk.remove('content/alice/shared.md')
  await desk.json('publish')
  laptop.writePost('alice/shared.md', { title: 'Shared' }, 'Edited')
  await laptop.exits(3, 'publish')
  expect(await published()).toEqual(['moved'])
})

test('status tells a machine that its key has been rotated out', async () => {
  await desk.json('key', 'rotate', 'alice')
  laptop.configure({ address: desk.home })
  expect((await laptop.json('status')).advice.join()).toContain('lists another key for alice')
})
