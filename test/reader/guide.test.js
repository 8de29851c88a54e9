import { Bee, Topic } from '@ethersphere/bee-js'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { Folder, page, slugsOf } from '../support/folder.js'
import { guideBlog } from '../support/guide.js'
import { startNode } from '../support/node.js'

let node
let config
beforeAll(async () => {
  node = await startNode()
  ;({ config } = await guideBlog(node, { Alice: [{ title: 'Hello' }], Bob: [] }))
})
afterAll(() => node.close())

test.each(['home', 'index'])(
  "blog read reads a blog that the guide's scripts made, from its %s",
  async (name) => {
    expect(
      (await new Folder().json('read', config.manifests[name], '--bee', node.url)).authors,
    ).toMatchObject([
      {
        handle: 'alice',
        name: 'Alice',
        feedManifest: config.manifests.alice,
        state: 'ok',
        external: true,
        posts: [],
      },
      { handle: 'bob', owner: config.bob.owner },
    ])
  },
)

test("a member whose feed the guide's scripts made is listed with a link, and is no error", async () => {
  const blog = await Folder.blog([], { BEE_URL: node.url })
  await blog.json('author', 'add', 'alice', '--name', 'Alice', '--owner', `0x${config.alice.owner}`)
  expect((await blog.json('aggregate')).authors).toEqual([{ handle: 'alice', state: 'ok', posts: 0 }])
  expect(await page(node.url, blog.home, 'authors/')).toContain('Writes on their own site')
  expect(await page(node.url, blog.home, 'authors/alice/signed/')).toContain(
    `/bzz/${config.manifests.alice}/`,
  )
})

test('a v2 update, which holds the root of the site itself, is read and written after', async () => {
  const blog = await Folder.blog(['carol'], { BEE_URL: node.url })
  for (const title of ['One', 'Two']) await blog.json('post', 'carol', title, 'Text')
  const bee = new Bee(node.url)
  const root = await bee.downloadData((await blog.json('history', 'carol')).versions[1].reference)
  await bee
    .makeFeedWriter(Topic.fromString('carol-posts'), blog.read('.blog/keys/carol.key').trim())
    .uploadPayload(node.batch, root.toUint8Array())
  expect(slugsOf(await blog.json('read'), 'carol')).toEqual(['one'])
  expect((await blog.json('post', 'carol', 'Three', 'Text')).feedIndex).toBe(4)
})
