import { rmSync } from 'node:fs'
import { expect, test } from 'vitest'
import { Folder, titlesIn } from '../support/folder.js'
import { siteOf } from '../support/site.js'

test("a post is on its co-author's page and in feeds under every name, for as long as it names them", async () => {
  const blog = await Folder.blog(['a', 'b', 'c'])
  let site
  async function build() {
    await blog.json('publish', '--prune')
    await blog.json('aggregate')
    site = await siteOf(blog, blog.home)
  }
  const listed = (handle) => titlesIn(site[`authors/${handle}/index.html`])
  const namesIn = (feed) => site[feed].split('</entry>')[0].match(/(?<=<author><name>)[^<]*/g)
  const pagesOf = (handle) =>
    Object.entries(site).filter(
      ([path]) => path.startsWith(`authors/${handle}/`) || path.startsWith('data/with/'),
    )
  const write = (title, others) => blog.writePost('a/one.md', { title, date: '2024-06-02', with: others })
  blog.write('content/a/_profile.md', '---\nname: Ann\n---\n')
  blog.write('content/b/_profile.md', '---\nname: Bea\n---\n')
  for (let n = 1; n <= 60; n++)
    blog.writePost(`b/own-${n}.md`, { title: `Own ${n}`, date: `${1950 + n}-01-01` })
  await build()
  const alone = [pagesOf('b'), pagesOf('c')]

  write('One', '[b, c, Guest Three]')
  await build()
  expect(listed('b').slice(0, 2)).toEqual(['One', 'Own 60'])
  expect(listed('c')).toEqual(['One'])
  for (const feed of ['feed.xml', 'authors/b/feed.xml'])
    expect(namesIn(feed)).toEqual(['Ann', 'Bea', expect.any(String), 'Guest Three'])

  write('Edited', '[Bea]')
  blog.write('content/a/_profile.md', '---\nname: Anna\n---\n')
  blog.writePost('b/new.md', { title: 'New', date: '2024-01-01' })
  await build()
  expect(listed('b').slice(0, 3)).toEqual(['Edited', 'New', 'Own 60'])
  expect(listed('c')).toEqual([])
  expect(namesIn('authors/b/feed.xml')).toEqual(['Anna', 'Bea'])

  // The same as a site that is built from nothing.
  const edited = site
  for (const description of ['Other', undefined]) {
    blog.configure({ description })
    await build()
  }
  expect(pagesOf('b')).toEqual(pagesOf('b').map(([path]) => [path, edited[path]]))

  blog.write('content/b/_profile.md', '---\nname: Beatrice\n---\n')
  await build()
  expect(listed('b')[0]).toBe('New')

  blog.write('content/b/_profile.md', '---\nname: Bea\n---\n')
  await build()
  expect(listed('b')[0]).toBe('Edited')

  await blog.json('author', 'hide', 'a', 'one')
  rmSync(blog.path('content/b/new.md'))
  await build()
  expect([pagesOf('b'), pagesOf('c')]).toEqual(alone)
}, 120_000)

test('a co-author who is named as she was admitted keeps the post when her profile gives another name', async () => {
  const blog = await Folder.blog(['a'])
  await blog.json('author', 'add', 'b', '--name', 'Bea B')
  blog.writePost('a/one.md', { title: 'One', coauthors: '[Bea B]' })
  blog.write('content/b/_profile.md', '---\nname: Dr. Bea B\n---\n')
  await blog.json('publish')
  await blog.json('aggregate')
  const site = await siteOf(blog, blog.home)
  expect(titlesIn(site['authors/b/index.html'])).toEqual(['One'])
  expect(site['posts/a/one/index.html']).toContain('Dr. Bea B')
})
