// What authors do while their posts wait: a second machine, a lost key, a broken file.
import { expect, test } from 'vitest'
import { Folder } from '../support/folder.js'
import { fileComment, hostedBlog } from '../support/inbox.js'
import { siteOf } from '../support/site.js'

const FAR = '2200-01-01'
const scheduled = async ({ admin }) => (await admin.json('inbox')).scheduled.map(({ title }) => title).sort()

async function secondMachine(author) {
  const other = new Folder()
  await other.json('key', 'import', author.handle, author.path(`.blog/keys/${author.handle}.key`))
  return Object.assign(other, await other.json('pull', JSON.parse(author.read('blog.config.json')).host))
}

test('a cancelled post stays cancelled, whatever else is in the folder or on another machine', async () => {
  const blog = await hostedBlog({ anna: 'author' })
  const { anna } = blog
  const write = (folder, slug, more) =>
    folder.writePost(`anna/${slug}.md`, { title: slug, date: FAR, ...more }, `WAITS ${slug}`)
  for (const slug of ['deleted', 'drafted', 'unpublished']) write(anna, slug)
  await anna.json('publish')
  expect((await anna.run('status')).stdout).not.toContain('once it is due')
  const [{ id }] = (await anna.json('inbox')).yours
  expect((await anna.run('inbox', 'show', id)).stdout).toContain('WAITS')

  anna.remove('content/anna/deleted.md')
  anna.writePost('anna/broken.md', { title: 'Broken', date: '03/04/2025' })
  await anna.exits(3, 'publish')
  anna.remove('content/anna/broken.md')
  expect(await scheduled(blog)).toEqual(['drafted', 'unpublished'])

  const laptop = await secondMachine(anna)
  for (const slug of ['drafted', 'unpublished']) write(laptop, slug)
  await laptop.json('publish')
  write(laptop, 'drafted', { draft: true })
  await laptop.json('publish')
  await laptop.json('unpublish', 'anna', 'unpublished')
  expect((await anna.run('publish')).stderr).toContain('another machine has taken it back')
  const runner = await secondMachine(anna)
  write(runner, 'unpublished')
  await runner.run('publish')
  expect([await scheduled(blog), blog.received().includes('WAITS'), blog.received().includes(FAR)]).toEqual([
    [],
    false,
    false,
  ])

  // Whoever means it can have it back.
  await anna.json('post', 'anna', 'drafted')
  laptop.write(
    'content/anna/unpublished.md',
    laptop.read('content/anna/unpublished.md').replace(/^draft.*\n/m, ''),
  )
  await laptop.json('publish')
  expect(await scheduled(blog)).toEqual(['drafted', 'unpublished'])
  await blog.host.stop()
  blog.admin.clock.now = () => Date.parse(FAR) + 1
  await blog.admin.json('aggregate')
  expect((await blog.admin.json('aggregate')).authors).toMatchObject([{ posts: 2 }])
})

test('a post that went out while she was away comes back with a pull, and after a lost key', async () => {
  const blog = await hostedBlog({ cleo: 'contributor' })
  const { admin, cleo } = blog
  for (const title of ['Kept', 'Waits']) await cleo.json('post', 'cleo', title, 'Text.')
  await admin.json('inbox', 'approve', await blog.idOf('Kept'))
  await blog.shows(['Kept'])
  const laptop = await secondMachine(cleo)
  expect([laptop.posts, laptop.read('content/cleo/kept.md')]).toEqual([1, cleo.read('content/cleo/kept.md')])
  expect(laptop.stderr).toContain('are not pulled (1)')

  const again = new Folder()
  await again.json('join', (await admin.json('author', 'invite', 'cleo', '--replace')).link)
  await again.json('pull')
  expect(again.read('content/cleo/kept.md')).toBe(cleo.read('content/cleo/kept.md'))
  await again.json('publish')
  await blog.has('/posts/cleo/kept/', 'signed copy')
  await again.json('unpublish', 'cleo', 'kept')
  await blog.shows([])
})

test('comments follow a rename through an unpublishing, and not to the post that takes the old address', async () => {
  const blog = await Folder.blog(['anna'])
  const hasComment = async (slug) => {
    await blog.json('publish')
    await blog.json('aggregate')
    return (await siteOf(blog, blog.home))[`posts/anna/${slug}/index.html`].includes('A comment.')
  }
  const edit = (from, to) =>
    blog.write('content/anna/foo.md', blog.read('content/anna/foo.md').replace(from, to))
  await blog.json('post', 'anna', 'Foo', 'Text.')
  await blog.json('aggregate')
  fileComment(blog, 'anna/foo', { state: 'cleared', text: 'A comment.' })
  expect(await hasComment('foo')).toBe(true)
  edit('---\n', '---\nslug: bar\n')
  expect(await hasComment('bar')).toBe(true)
  await blog.json('unpublish', 'anna', 'bar')
  await blog.json('aggregate')
  edit(/^draft.*\n/m, '')
  expect(await hasComment('bar')).toBe(true)
  blog.writePost('anna/other.md', { title: 'Other', slug: 'foo' }, 'Another text.')
  await blog.json('post', 'anna', 'Other')
  expect(await hasComment('foo')).toBe(false)
})
