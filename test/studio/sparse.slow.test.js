// A folder as a browser has it: the catalogue of its writer's posts, and a post's files only once she opens it.
import sharp from 'sharp'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { textsToFetch } from '../../dist/author/content/unfetched.js'
import { localVersions } from '../../dist/author/look/local-plan.js'
import { bringBack } from '../../dist/author/post-history.js'
import { wholePage } from '../../dist/author/preview/whole-page.js'
import { pullOwn } from '../../dist/author/pull.js'
import { answerCall } from '../../dist/studio/calls/answer.js'
import { writerCalls } from '../../dist/studio/calls/writer.js'
import { Desk } from '../../dist/studio/desk/desk.js'
import { addPicture } from '../../dist/studio/desk/pictures.js'
import { Previews } from '../../dist/studio/desk/previews.js'
import { Folder } from '../support/folder.js'
import { invited, raw, soon } from '../support/host.js'
import { openTab } from '../support/studio.js'
import { png } from '../support/studio-writer.js'

const NEW = 'untitled-0123abcd.md'
let [admin, host, writers] = [undefined, undefined, 0]
beforeAll(async () => {
  admin = await Folder.blog()
  host = await admin.serve('host')
})
afterAll(() => host.stop())

/** A writer who has published from her `computer`, and now has her key on a `device` too. */
async function writer(more = () => {}) {
  const handle = `jo${++writers}`
  const computer = await invited(admin, host, handle)
  const write = (path, fields, body) =>
    computer.writePost(`${handle}/${path}`, { date: '2025-03-01', ...fields }, body)
  write('trip.md', { title: 'A trip', tags: 'moor' }, '![Hive](media/hive.png)')
  write('notes/wax/index.md', { title: 'On wax', slug: 'beeswax', tags: 'wax' })
  write('honey.md', { title: 'Sweet', slug: 'sweet' })
  computer.write(`content/${handle}/media/hive.png`, await png(1200, 600))
  more(write)
  await computer.json('publish')

  const device = new Folder()
  for (const name of ['blog.config.json', `.blog/keys/${handle}.key`]) device.write(name, computer.read(name))
  const desk = new Desk({ dir: device.dir, env: {}, sparse: true })
  const previews = new Previews(desk)
  onTestFinished(() => desk.close())
  const refresh = () => desk.use((blog) => pullOwn(blog, handle, { only: [] }), {})
  await refresh()
  const warnings = []
  async function call(name, given = {}) {
    let last
    await answerCall(writerCalls, name, given, { desk, previews }, (said) => {
      if (said.warning) warnings.push(said.warning)
      last = said
    })
    if (last.error) throw new Error(last.error)
    return last.result
  }
  async function open(path) {
    const folder = desk.folderOf(handle)
    for (const entry of textsToFetch(folder, (await localVersions(folder)).latest.published, path)) {
      const write = (text) => device.write(folder.shown(entry.path), text)
      await desk.use((blog) => bringBack(blog, handle, entry, { write, withFiles: false }), {})
    }
    return openTab({ call }, path, handle)
  }
  const files = () => Object.keys(device.files(`content/${handle}`))
  const page = (slug) => raw(host, `/posts/${handle}/${slug}/`)
  const states = async () =>
    Object.fromEntries((await call('list')).posts.map((post) => [post.path, post.state]))
  return {
    handle,
    computer,
    device,
    desk,
    previews,
    write,
    refresh,
    call,
    open,
    files,
    page,
    states,
    warnings,
  }
}

test('posts that were never fetched are listed, found, suggested and left alone', async () => {
  const { handle, call, warnings, page } = await writer()
  const { posts, counts } = await call('list')
  expect(counts.published).toBe(3)
  expect(posts.filter(({ fault, isGone }) => fault || isGone)).toEqual([])
  expect((await call('list', { query: 'moor' })).posts).toMatchObject([{ path: 'trip.md' }])
  expect(await call('links', { handle, path: NEW, query: 'on wax' })).toMatchObject([
    { title: 'On wax', state: 'published', href: 'notes/wax/index.md' },
  ])
  expect((await call('suggestions', { handle })).tags.sort()).toEqual(['moor', 'wax'])
  expect(await call('publishAll', { dryRun: false })).toMatchObject({ posts: [], problems: [] })
  expect(warnings).toEqual([])
  await soon(async () => expect((await page('trip')).status).toBe(200))
})

test('a new post links to unfetched ones as it would to their files, and fetches nothing of theirs', async () => {
  const { handle, computer, desk, open, files, page } = await writer()
  const tab = await open(NEW)
  const links = `[a](trip.md) [b](notes/wax/) [[On wax]] [[honey]] [e](/posts/${handle}/sweet/)`
  await tab.save(links, { title: 'Links' })
  expect((await tab.ask('plan')).notes).toEqual([])
  expect(await tab.publish()).toMatchObject({ isOnBlog: true, problems: [] })
  const [, article] = /<article class="prose".*?>(.*)<\/article>/s.exec((await page('links')).text)
  const slugs = [...article.matchAll(/href="[^"]*?(\w+)\/"/g)].map(([, slug]) => slug)
  expect(slugs).toEqual(['trip', 'beeswax', 'beeswax', 'sweet', 'sweet'])

  expect(files()).toEqual(['links.md'])
  const others = (await localVersions(desk.folderOf(handle))).latest.published.filter(
    ({ slug }) => slug !== 'links',
  )
  const refs = others.flatMap(({ source, files = [] }) => [source, ...files.map(({ ref }) => ref)])
  expect(refs.map((ref) => desk.blog.store.has(ref))).toEqual([false, false, false, false])

  await computer.json('pull')
  expect((await computer.json('publish')).authors).toMatchObject([{ changed: false }])
})

test("a new post takes no unfetched post's path, slug or picture", async () => {
  const { handle, desk, open } = await writer()
  for (const [i, title] of ['Honey', 'Notes', 'Sweet'].entries()) {
    const tab = await open(`untitled-0000000${i}.md`)
    await tab.save('Text.', { title })
    expect(await tab.ask('name')).toBe(`${title.toLowerCase()}-2.md`)
  }
  const tab = await open(NEW)
  await tab.save('Text.', { title: 'Mine', slug: 'beeswax' })
  await expect(tab.ask('plan')).rejects.toThrow('Another post has the address "beeswax" already')
  expect(await addPicture(desk.folderOf(handle), NEW, 'hive.png', await png(9, 9))).toBe('media/hive-2.png')
})

test('a post that another device has just published under the same name is not overwritten', async () => {
  const { computer, write, open } = await writer()
  const tab = await open(NEW)
  await tab.save('Mine.', { title: 'Swarm' })
  const { base } = await tab.ask('plan')
  write('swarm.md', { title: 'Swarm' }, 'Theirs.')
  await computer.json('publish')
  const path = await tab.ask('name')
  await expect(tab.ask('publish', { path, base })).rejects.toThrow(/changed both here and on another/)
})

test('an opened post is edited and unpublished, and its translation stays one', async () => {
  const { computer, open, files, states, page } = await writer((write) =>
    write('honey.de.md', { title: 'Süß', slug: 'sweet' }),
  )
  const tab = await open('honey.de.md')
  expect(files()).toEqual(['honey.de.md', 'honey.md'])
  await tab.save('Neu.')
  expect(await states()).toMatchObject({
    'honey.de.md': 'changed',
    'honey.md': 'published',
    'trip.md': 'published',
  })
  await tab.publish()
  await soon(async () => expect((await page('sweet-de')).text).toContain('Neu.'))
  await computer.json('pull')
  expect((await computer.json('publish')).authors).toMatchObject([{ changed: false }])

  expect(await (await open('trip.md')).ask('unpublish')).toEqual({ problems: [] })
  expect(await states()).toMatchObject({ 'trip.md': 'draft', 'notes/wax/index.md': 'published' })
})

test('catching up with an edit from elsewhere fetches that post alone', async () => {
  const { computer, write, refresh, open, files } = await writer()
  const tab = await open('honey.md')
  write('honey.md', { title: 'Sweet', slug: 'sweet' }, 'Later.')
  await computer.json('publish')
  await refresh()
  const [{ message, mends }] = await tab.ask('obstacles')
  expect(mends).toEqual(['Fetch that version'])
  await tab.ask('mend', { message, label: mends[0] })
  expect((await tab.ask('open')).document.body).toContain('Later.')
  expect(files()).toEqual(['honey.md'])
})

test('a post that was renamed elsewhere is still the one that is open here', async () => {
  const { handle, computer, write, refresh, open, states } = await writer()
  await open('honey.md')
  computer.remove(`content/${handle}/honey.md`)
  write('nectar.md', { title: 'Sweet', slug: 'sweet' })
  await computer.json('publish')
  await refresh()
  expect(Object.keys(await states()).sort()).toEqual(['honey.md', 'notes/wax/index.md', 'trip.md'])
})

test('a preview has the dark version of a picture inside it', async () => {
  const { handle, desk, previews, open } = await writer()
  const href = await addPicture(desk.folderOf(handle), NEW, 'a.png', await png(20, 10))
  const tab = await open(NEW)
  const dark = `<source srcset="${href}" media="(prefers-color-scheme: dark)">`
  await tab.save(`<picture>${dark}<img src="${href}" alt="A"></picture>`, { title: 'Seen' })
  previews.stage.show = async (site, dir) => ({ html: await wholePage(site, dir) })
  expect((await tab.ask('preview')).html).toContain('<source srcset="data:image/png;base64,')
})

test('a preview can be one page with no script, whose pictures are inside it', async () => {
  const { handle, desk, previews, open } = await writer()
  const href = await addPicture(desk.folderOf(handle), NEW, '蜂 $&.png', await png(1200, 600))
  const tab = await open(NEW)
  await tab.save(`![a > b](${href})\n\n\`<img src="a">\``, {
    title: 'Seen',
  })
  previews.stage.show = async (site, dir) => ({ html: await wholePage(site, dir) })
  const { html, notes } = await tab.ask('preview')
  expect(notes).toEqual([])
  expect(html).not.toMatch(/<script|srcset=/)
  expect(html).toMatch(/<code>&lt;img src=(?:"|&quot;)a/)
  const [, picture] = /<img src="data:image\/webp;base64,([^"]+)"/.exec(html)
  expect(await sharp(Buffer.from(picture, 'base64')).metadata()).toMatchObject({ width: 960 })
  expect(await tab.ask('preview', { withPage: false })).toEqual({ notes: [] })
})

test("the address to share is at the blog's url, and the host is asked whether the post is there", async () => {
  const { handle, desk, open } = await writer()
  const url = 'https://bees.example/'
  await desk.use(async (blog) => blog.saveConfig({ url }), {})
  const tab = await open(NEW)
  await tab.save('Text.', { title: 'Shared' })
  expect(await tab.publish()).toMatchObject({ isOnBlog: true, url: `${url}posts/${handle}/shared/` })
})
