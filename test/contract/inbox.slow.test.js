import { expect, onTestFinished, test } from 'vitest'
import { Folder, page, titlesIn } from '../support/folder.js'
import { invited, raw, soon } from '../support/host.js'
import { inSeconds } from '../support/inbox.js'
import { envOf, eventually, network, readerIn } from '../support/network.js'
import { picture } from '../support/rich-blog.js'

test('a reviewed post, a scheduled one and a comment are read elsewhere once the host has stopped', async () => {
  const net = await network()
  onTestFinished(() => net.stop())
  const admin = await Folder.blog([], envOf(net.nodes[1]))
  const host = await admin.serve('host')
  onTestFinished(() => host.stop())
  admin.configure({ url: `${host.url}/`, comments: true })
  const [cleo, eddi] = [await invited(admin, host, 'cleo'), await invited(admin, host, 'eddi')]
  await admin.json('author', 'role', 'cleo', 'contributor')
  await admin.json('author', 'role', 'eddi', 'editor')
  const decide = async (verdict, title) =>
    eddi.json('inbox', verdict, (await eddi.json('inbox')).items.find((item) => item.title === title).id)
  const shows = (path, words) => soon(async () => expect((await raw(host, path)).text).toContain(words))

  const date = inSeconds(5)
  eddi.writePost('eddi/timed.md', { title: 'Timed', date })
  eddi.clock.now = () => Math.min(Date.now(), Date.parse(date) - 1000)
  expect((await eddi.json('publish')).authors[0].held).toEqual(['timed'])
  cleo.write('content/cleo/hive.png', await picture(700, 300).png().toBuffer())
  await cleo.json('post', 'cleo', 'Refused', 'Text.')
  await cleo.json('post', 'cleo', 'Reviewed', '![A hive](hive.png)')
  await decide('approve', 'Reviewed')
  await decide('reject', 'Refused')
  await shows('/posts/cleo/reviewed/', '<form')
  const body = new URLSearchParams({ post: 'cleo/reviewed', name: 'Rita', comment: 'Well said.' })
  expect((await fetch(`${host.url}/.waggle/comment`, { method: 'POST', body })).status).toBe(200)
  await decide('approve', 'Reviewed')
  await shows('/posts/cleo/reviewed/', 'Well said.')
  await shows('/posts/eddi/timed/', 'Timed')

  await host.stop()
  await admin.json('aggregate')
  const { url } = readerIn(net)
  await eventually(async () => {
    expect(titlesIn(await page(url, admin.home)).sort()).toEqual(['Reviewed', 'Timed'])
    expect(await page(url, admin.home, 'posts/cleo/reviewed/')).toContain('Well said.')
    expect(await page(url, admin.home, 'posts/cleo/reviewed/hive.png')).toContain('PNG')
    const { authors } = await new Folder().json('read', admin.home, '--bee', url)
    expect(authors.map(({ posts }) => posts.map(({ slug }) => slug))).toEqual([['reviewed'], ['timed']])
  })
})
