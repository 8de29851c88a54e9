// Posts that a host sends out at their time, and an inbox that outlasts mishaps.
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { Folder, titlesIn } from '../support/folder.js'
import { soon } from '../support/host.js'
import { hostedBlog, inSeconds } from '../support/inbox.js'
import { beeError } from '../support/proxy.js'
import { siteIn } from '../support/site.js'

const FAR = '2200-01-01'
const scheduled = async ({ admin }) => (await admin.json('inbox')).scheduled.map(({ title }) => title).sort()

test('it goes out with its author away, as she last changed it, and nothing of it is on the node before', async () => {
  const blog = await hostedBlog({ anna: 'author' })
  const { anna, admin } = blog
  const write = (slug, fields, text) =>
    anna.writePost(`anna/${slug}.md`, { title: slug, date: FAR, ...fields }, text)
  for (const slug of ['soon', 'drafted', 'deleted', 'unpublished', 'hurried'])
    write(slug, {}, `WAITS ${slug}`)
  const { stdout } = await anna.run('publish')
  expect(stdout).toContain('5 handed in')
  expect(stdout).toContain('the host can read it')
  expect((await anna.json('publish')).authors[0]).toMatchObject({
    changed: false,
    held: expect.arrayContaining(['soon']),
  })
  await anna.json('post', 'anna', 'Meanwhile', 'Text.')

  write('drafted', { draft: true }, 'WAITS drafted')
  anna.remove('content/anna/deleted.md')
  expect((await anna.run('unpublish', 'anna', 'unpublished')).stdout).toContain('never reached Swarm')
  write('hurried', { date: '2020-01-01' }, 'Now after all.')
  await anna.json('publish')
  await blog.shows(['Meanwhile', 'hurried'])
  expect([await scheduled(blog), await blog.items()]).toEqual([['soon'], []])
  expect(blog.received().includes('WAITS')).toBe(false)

  // The host reads the time from the signed post, so its machine may be slow here without failing this.
  const date = inSeconds(15)
  write('soon', { date }, 'CHANGED soon')
  anna.clock.now = () => Date.parse(date) - 15_000
  await anna.json('publish')
  await blog.restart('SIGKILL')
  await soon(() => expect(blog.received().includes('CHANGED')).toBe(true))
  expect(Date.now()).toBeGreaterThanOrEqual(Date.parse(date))
  await blog.shows(['Meanwhile', 'hurried', 'soon'])
  expect(blog.received().includes('WAITS')).toBe(false)

  // Another machine of hers, which has no such file, brings her own site up to date.
  const other = new Folder()
  await other.json('key', 'import', 'anna', anna.path('.blog/keys/anna.key'))
  other.write('blog.config.json', anna.read('blog.config.json'))
  await other.json('post', 'anna', 'Other', 'Text.')
  expect((await siteIn(blog.node.behind.store, anna.feedManifest))['posts/soon/index.md']).toContain(
    'CHANGED',
  )
  anna.clock.now = () => Date.now()
  write('soon', { date }, 'EDITED soon')
  expect((await anna.json('publish')).authors[0].updated).toEqual(['soon'])
  await blog.has('/posts/anna/soon/', 'EDITED')
  await blog.settled()
  const { index } = await admin.json('read')
  expect(
    Object.keys(await siteIn(blog.node.behind.store, index)).filter((path) => path.startsWith('approved/')),
  ).toEqual([])
})

test("a contributor's scheduled post needs both its approval and its time", async () => {
  const blog = await hostedBlog({ cleo: 'contributor', anna: 'author' })
  const { admin, cleo, anna } = blog
  cleo.writePost('cleo/far.md', { title: 'Far', date: FAR }, 'WAITS')
  cleo.writePost('cleo/near.md', { title: 'Near', date: inSeconds(2) }, 'Text.')
  await cleo.json('publish')
  await admin.json('inbox', 'approve', await blog.idOf('Far'))
  await sleep(2000)
  await blog.settled()
  expect([await blog.titles(), await scheduled(blog)]).toEqual([[], ['Far']])
  await admin.json('inbox', 'approve', await blog.idOf('Near'))
  await blog.shows(['Near'])

  // What an author had scheduled needs approval too, once she is a contributor.
  anna.writePost('anna/hers.md', { title: 'Hers', date: FAR }, 'WAITS')
  await admin.json('author', 'freeze', 'anna')
  expect((await anna.run('publish')).stderr).toContain('frozen')
  await admin.json('author', 'unfreeze', 'anna')
  await anna.json('publish')
  await blog.host.stop()
  await admin.json('author', 'role', 'anna', 'contributor')
  admin.clock.now = () => Date.parse('2201-01-01')
  await admin.json('aggregate')
  expect((await blog.items()).map(({ title }) => title)).toEqual(['Hers'])
  expect(titlesIn((await siteIn(blog.node.behind.store, admin.home))['index.html'])).toEqual(['Far', 'Near'])
})

test('the inbox is in the backup, with the files of its posts', async () => {
  const blog = await hostedBlog({ cleo: 'contributor', anna: 'author' }, { comments: true })
  const { admin, cleo, anna } = blog
  await anna.json('post', 'anna', 'Open', 'Text.')
  await blog.has('/posts/anna/open/', '<form')
  await blog.comment({ post: 'anna/open', name: 'Reader', comment: 'A comment.' })
  cleo.write('content/cleo/notes.txt', 'Notes. '.repeat(2000))
  await cleo.json('post', 'cleo', 'Waits', '[Notes](notes.txt)')
  anna.writePost('anna/later.md', { title: 'Later', date: inSeconds(86_400) })
  await anna.json('publish')
  const [items, env] = [await blog.items(), { BLOG_KEY_PASSWORD: 'a long password' }]
  await admin.json('backup', 'all.waggle', { env })
  await blog.host.stop('SIGKILL')

  const restored = new Folder({ ...admin.env, ...env })
  restored.clock.now = () => Date.now() + 2 * 86_400_000
  expect((await restored.json('restore', admin.path('all.waggle'))).stderr).toContain(
    '1 of the 1 are past their time',
  )
  restored.configure({ url: undefined })
  const again = await blog.items(restored)
  expect(again.map(({ title }) => title)).toEqual(['Waits', 'Later', 'Open'])
  for (const { id } of items) await restored.json('inbox', 'approve', id)
  await restored.json('aggregate')
  const homepage = await siteIn(blog.node.behind.store, admin.home)
  expect(homepage['posts/cleo/waits/notes.txt']).toBe(cleo.read('content/cleo/notes.txt'))
  expect(homepage['posts/anna/open/index.html']).toContain('A comment.')
  expect(homepage).not.toHaveProperty(['posts/anna/later/index.html'])
})

test('an approval outlasts a node that is down and a host that is killed, and a lost file sends the post back', async () => {
  const blog = await hostedBlog({ cleo: 'contributor' })
  const { admin, cleo, node } = blog
  for (const title of ['Kept', 'Damaged']) await cleo.json('post', 'cleo', title, `Text of ${title}.`)
  const ids = [await blog.idOf('Kept'), await blog.idOf('Damaged')]
  const { intercept } = node
  node.intercept = ({ method }) => (method === 'POST' ? beeError(500, 'down') : undefined)
  admin.remove(`.blog/inbox/posts/cleo.${ids[1]}`)
  for (const id of ids) await admin.json('inbox', 'approve', id)
  await soon(() => expect(admin.read(`.blog/inbox/posts/cleo.${ids[0]}.json`)).toContain('leaving'))
  expect((await cleo.run('unpublish', 'cleo', 'kept')).code).toBe(1)
  await blog.restart('SIGKILL', () => Object.assign(node, { intercept }))
  await blog.shows(['Kept'])
  await soon(async () => expect((await cleo.run('inbox')).stdout).toContain('was lost while it waited'))
  await cleo.json('post', 'cleo', 'Damaged')
  await admin.json('inbox', 'approve', await blog.idOf('Damaged'))
  await blog.shows(['Kept', 'Damaged'])
})
