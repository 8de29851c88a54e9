// A contributor's posts, from the command line.
import { randomBytes } from 'node:crypto'
import { expect, onTestFinished, test } from 'vitest'
import { Folder, slugsOf, titlesIn } from '../support/folder.js'
import { raw, soon } from '../support/host.js'
import { fileComment, hostedBlog } from '../support/inbox.js'
import { A, B, FaultyNode } from '../support/proxy.js'
import { picture } from '../support/rich-blog.js'
import { siteIn, siteOf } from '../support/site.js'

const ownSlugs = async ({ node }, author) =>
  Object.keys(await siteIn(node.behind.store, author.feedManifest)).flatMap(
    (path) => /^posts\/(.*)\/index.md/.exec(path)?.[1] ?? [],
  )

test('posts go out in the order of their approval, as they were approved, and nothing else reaches the node', async () => {
  const blog = await hostedBlog({ cleo: 'contributor', eddi: 'editor' })
  const { admin, cleo, eddi } = blog
  const [data, secretData] = [randomBytes(9000), randomBytes(3000)]
  cleo.write('content/cleo/comb.png', await picture(900, 600).png().toBuffer())
  cleo.write('content/cleo/data.bin', data)
  cleo.write('content/cleo/secret.bin', secretData)
  const first = await cleo.json('post', 'cleo', 'First', 'FIRSTTEXT ![Comb](comb.png) [Data](data.bin)')
  expect(first).toMatchObject({
    url: null,
    held: 'in the inbox',
    why: expect.stringContaining('once an editor has approved'),
  })
  await cleo.json('post', 'cleo', 'Second', 'SECONDTEXT')
  await cleo.json('post', 'cleo', 'Thirdtitle', 'THIRDTEXT [Data](secret.bin)')
  await blog.settled()
  const items = await blog.items(eddi)
  expect(items).toMatchObject([
    { kind: 'post', from: 'cleo', title: 'First' },
    { kind: 'post', from: 'cleo', title: 'Second', text: 'SECONDTEXT' },
    { title: 'Thirdtitle' },
  ])
  expect(await blog.items()).toEqual(items)
  expect(await blog.items(cleo)).toEqual([])
  expect([await blog.titles(), /(FIRST|SECOND)TEXT/.test(blog.received())]).toEqual([[], false])

  await eddi.json('inbox', 'show', items[0].id, '--page', 'page.html')
  expect(eddi.read('page.html')).toMatch(/<h1[^>]*>First<.*FIRSTTEXT.*src="data:image/s)
  expect(await eddi.json('inbox', 'approve', items[1].id)).toMatchObject({ id: items[1].id })
  await blog.shows(['Second'])
  expect(await blog.text('/posts/cleo/second/')).not.toContain('signed copy')
  expect(blog.received().includes('FIRSTTEXT')).toBe(false)

  // She goes on meanwhile: another post, her profile, and an edit of one that waits.
  cleo.write('content/cleo/_profile.md', '---\nname: Cleo C\n---\n')
  cleo.writePost('cleo/fourth.md', { title: 'Fourth' }, 'FOURTHTEXT')
  expect((await cleo.run('publish')).stdout).toContain('cleo: 1 handed in')
  expect(await ownSlugs(blog, cleo)).toEqual(['second'])
  await blog.has('/posts/cleo/second/', 'signed copy')
  cleo.write('content/cleo/first.md', cleo.read('content/cleo/first.md').replace('FIRSTTEXT', 'LATERTEXT'))

  await admin.json('inbox', 'approve', items[0].id, '--note', 'Lovely.')
  await admin.json('inbox', 'reject', items[2].id, '--note', 'Not this one.')
  await blog.shows(['First', 'Second'])
  expect(await blog.text('/posts/cleo/first/')).toContain('FIRSTTEXT')
  expect((await raw(blog.host, '/posts/cleo/first/data.bin')).bytes).toEqual(data)
  expect(slugsOf(await admin.json('read'), 'cleo').sort()).toEqual(['first', 'second'])
  const told = (await cleo.run('inbox')).stdout
  expect(told).toMatch(/Thirdtitle: sent back by Test blog.*\n +Not this one/)
  await soon(async () => expect((await cleo.run('inbox')).stdout).toContain('Lovely.'))

  // Her edit is no conflict, needs approval again, and leaves the approved text up.
  const { authors } = await cleo.json('publish')
  expect(authors[0].inbox.map(({ slug, state }) => [slug, state])).toEqual([
    ['first', 'handed'],
    ['fourth', 'waiting'],
    ['thirdtitle', 'returned'],
  ])
  expect(await ownSlugs(blog, cleo)).toEqual(['first', 'second'])
  const edit = await blog.idOf('First')
  expect((await eddi.run('inbox', 'show', edit)).stdout).toMatch(/-FIRSTTEXT.*\n +\+LATERTEXT/)
  await blog.settled()
  expect(await blog.text('/posts/cleo/first/')).toContain('FIRSTTEXT')
  for (const hidden of [
    'LATERTEXT',
    'THIRDTEXT',
    'Thirdtitle',
    'thirdtitle',
    'FOURTHTEXT',
    secretData.subarray(0, 64),
  ])
    expect(blog.received().includes(hidden)).toBe(false)
  await eddi.json('inbox', 'approve', edit)
  await blog.has('/posts/cleo/first/', 'LATERTEXT')

  // Unpublishing needs nobody, even of a text that her own site never had.
  await eddi.json('inbox', 'approve', await blog.idOf('Fourth'))
  await blog.shows(['First', 'Second', 'Fourth'])
  for (const slug of ['fourth', 'second']) await cleo.json('unpublish', 'cleo', slug)
  await blog.shows(['First'])
  expect(await blog.items()).toEqual([])

  // None of that depends on the host or its disk.
  await blog.host.stop()
  const elsewhere = new Folder(admin.env)
  await elsewhere.json('key', 'import', 'admin', admin.path('.blog/keys/admin.key'))
  await elsewhere.json('pull', 'admin')
  await elsewhere.json('aggregate', '--rebuild')
  const homepage = await siteIn(blog.node.behind.store, admin.home)
  expect([titlesIn(homepage['index.html']), homepage['posts/cleo/first/index.md']]).toEqual([
    ['First'],
    cleo.read('content/cleo/first.md'),
  ])
  expect((await elsewhere.json('check')).problems).toEqual([])
})

test('an approval is of the text that was read, and a suggestion waits for its author', async () => {
  const blog = await hostedBlog({ cleo: 'contributor', eddi: 'editor' })
  const { cleo, eddi } = blog
  await cleo.json('post', 'cleo', 'Bees', 'Bees are nice.')
  const stale = await blog.idOf('Bees')
  cleo.write('content/cleo/bees.md', cleo.read('content/cleo/bees.md').replace('nice', 'vile'))
  await cleo.json('publish')
  expect((await eddi.run('inbox', 'approve', stale)).stderr).toContain(
    'has been decided, changed or taken back',
  )

  const id = await blog.idOf('Bees')
  eddi.write('better.md', (await eddi.json('inbox', 'show', id)).source.replace('vile', 'SPLENDID'))
  await eddi.json('inbox', 'reject', id, '--suggest', 'better.md')
  expect((await cleo.run('publish')).stdout).toContain('was sent back by')
  expect(await blog.items()).toEqual([])
  const { kept } = await cleo.json('inbox', 'accept', id)
  expect([cleo.read(kept), cleo.read('content/cleo/bees.md')]).toEqual([
    expect.stringContaining('vile'),
    eddi.read('better.md'),
  ])
  await blog.settled()
  expect(blog.received().includes('SPLENDID')).toBe(false)
  await cleo.json('publish')
  await eddi.json('inbox', 'approve', await blog.idOf('Bees'))
  await blog.has('/posts/cleo/bees/', 'SPLENDID')

  // A renamed post is approved as an edit, and keeps its old address.
  cleo.write('content/cleo/bees.md', cleo.read('content/cleo/bees.md').replace('---\n', '---\nslug: wasps\n'))
  await cleo.json('publish')
  expect(await blog.items()).toMatchObject([{ post: 'cleo/wasps', isEdit: true }])
  await eddi.json('inbox', 'approve', await blog.idOf('Bees'))
  await blog.has('/posts/cleo/wasps/', 'SPLENDID')
  await cleo.json('publish')
  expect([await ownSlugs(blog, cleo), await blog.titles()]).toEqual([['wasps'], ['Bees']])
})

test('a contributor with a node of her own does not get past it', async () => {
  const blog = await hostedBlog({})
  const { admin, node } = blog
  const nora = new Folder({ ...node.env, BATCH_ID: B })
  const { card, feedManifest } = await nora.json('join', admin.home, 'nora')
  await admin.json('author', 'add', 'nora', '--card', card)
  await nora.json('post', 'nora', 'Before', 'Old text.')
  await blog.shows(['Before'])
  expect(await admin.json('author', 'role', 'nora', 'contributor')).toMatchObject({
    handle: 'nora',
    role: 'contributor',
  })

  expect((await nora.json('post', 'nora', 'After', 'Sneaked in.')).stderr).toContain(
    'once an editor has approved it',
  )
  nora.write('content/nora/before.md', nora.read('content/nora/before.md').replace('Old', 'Changed'))
  await nora.json('publish')
  await soon(async () =>
    expect((await blog.items()).map(({ title }) => title).sort()).toEqual(['After', 'Before']),
  )
  await admin.json('aggregate', '--rebuild')
  await blog.settled()
  expect(await blog.titles()).toEqual(['Before'])
  expect(await blog.text('/posts/nora/before/')).toContain('Old text.')
  expect(slugsOf(await admin.json('read'), 'nora')).toEqual(['before'])
  for (const path of ['posts/after/', 'posts/before/', 'feed.xml'])
    expect((await raw(blog.host, `/.waggle/bzz/${feedManifest}/${path}`)).status).toBe(404)

  await admin.json('inbox', 'reject', await blog.idOf('Before'))
  await admin.json('inbox', 'approve', await blog.idOf('After'))
  await blog.shows(['After', 'Before'])
  await blog.settled()
  expect([await blog.items(), await blog.text('/posts/nora/before/')]).toEqual([
    [],
    expect.stringContaining('Old text.'),
  ])
  await nora.json('unpublish', 'nora', 'before')
  await blog.shows(['After'])

  await nora.json('post', 'nora', 'Later', 'Text.')
  await blog.idOf('Later')
  await admin.json('author', 'role', 'nora', 'author')
  await blog.shows(['After', 'Later'])
  await soon(async () => expect(await blog.items()).toEqual([]))
})

test("in the admin's own folder it needs no host, and keeps what waits out of the store", async () => {
  const blog = await Folder.blog(['cleo'])
  await blog.json('author', 'role', 'cleo', 'contributor')
  await blog.json('post', 'cleo', 'Waits', 'WAITINGTEXT')
  await blog.json('aggregate')
  expect(blog.read('.blog/store/chunks.dat')).not.toContain('WAITINGTEXT')
  const [{ id }] = (await blog.json('inbox')).items
  expect((await blog.run('inbox', 'approve', id)).stdout).toContain('at the next "blog aggregate"')
  await blog.json('aggregate')
  expect((await siteOf(blog, blog.home))['posts/cleo/waits/index.html']).toContain('WAITINGTEXT')
  await blog.json('publish')
  expect((await siteOf(blog, blog.feeds.cleo))['posts/waits/index.html']).toContain('WAITINGTEXT')
  expect((await blog.json('aggregate')).changed).toBe(true)
  expect((await blog.json('aggregate')).changed).toBe(false)
  await blog.json('gc', '--yes')
  await blog.json('aggregate', '--rebuild')
  expect(titlesIn((await siteOf(blog, blog.home))['index.html'])).toEqual(['Waits'])
})

test('an editor hides posts and invites contributors from her own folder', async () => {
  const blog = await hostedBlog({ eddi: 'editor', anna: 'author' })
  const { admin, eddi, anna } = blog
  await anna.json('post', 'anna', 'Rude', 'Text.')
  await blog.shows(['Rude'])
  await eddi.json('author', 'hide', 'anna', 'rude')
  await blog.shows([])
  await eddi.json('author', 'unhide', 'anna', 'rude')
  await blog.shows(['Rude'])

  const links = [
    (await eddi.json('author', 'invite', 'newt')).link,
    (await admin.json('author', 'invite', 'edna', '--role', 'editor')).link,
    (await admin.json('author', 'invite', 'late')).link,
  ]
  await admin.json('author', 'role', 'late', 'Contributor')
  for (const link of links) await new Folder().json('join', link)
  const { authors } = await admin.json('author', 'list')
  expect(authors.slice(2).map(({ handle, role }) => [handle, role])).toEqual([
    ['newt', 'contributor'],
    ['edna', 'editor'],
    ['late', 'contributor'],
  ])

  // Somebody else under an editor's handle is no editor.
  await new Folder().json('join', (await admin.json('author', 'invite', 'edna', '--fresh')).link)
  expect(
    (await admin.json('author', 'list')).authors.find(({ handle }) => handle === 'edna'),
  ).not.toHaveProperty('role')
})

test("an approval outlasts a collision with the admin's other machine", async () => {
  const node = await FaultyNode.start()
  onTestFinished(() => node.close())
  const server = await Folder.blog(['cleo', 'anna'], { ...node.env, BATCH_ID: A })
  await server.json('author', 'role', 'cleo', 'contributor')
  await server.json('post', 'anna', 'Open', 'Text.')
  await server.json('post', 'cleo', 'Waits', 'Text.')
  await server.json('aggregate')
  const laptop = new Folder(server.env)
  await laptop.json('key', 'import', 'admin', server.path('.blog/keys/admin.key'))
  await laptop.json('pull', 'admin')

  const [{ id }] = (await server.json('inbox')).items
  const { uploads } = await node.during(() => server.json('inbox', 'approve', id))
  await node.lose((upload) => upload === uploads.at(-1))
  await laptop.json('author', 'role', 'anna', 'editor')
  expect(slugsOf(await laptop.json('read'), 'cleo')).toEqual([])

  fileComment(server, 'anna/open', { state: 'cleared', text: 'A comment.' })
  await server.json('aggregate')
  const { authors } = await laptop.json('author', 'list')
  expect(authors.map(({ role }) => role)).toEqual(['contributor', 'editor'])
  await laptop.json('aggregate', '--rebuild')
  const homepage = await siteIn(node.behind.store, server.home)
  expect(titlesIn(homepage['index.html']).sort()).toEqual(['Open', 'Waits'])
  expect(homepage['posts/anna/open/index.html']).toContain('A comment.')
})
