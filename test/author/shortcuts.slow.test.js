import { readdirSync, writeFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { publish } from '../../dist/author/publish.js'
import { Meter } from '../../dist/cli/meter.js'
import { withBlog } from '../../dist/folder/blog.js'
import { Renderer } from '../../dist/folder/render/renderer.js'
import { Folder } from '../support/folder.js'
import { picture } from '../support/rich-blog.js'
import { siteOf } from '../support/site.js'

const LONG = '| a | b |\n|---|---|\n| *c* | d |\n\n'.repeat(400)

test('a warning is repeated without rendering, until any file that it may depend on changes', async () => {
  const blog = await Folder.blog(['alice', 'bob'])
  blog.writePost('alice/a.md', { title: 'A' }, '[B](/posts/bob/b/)')
  await sleep(2100)
  const { warnings } = await blog.json('publish')
  expect(warnings).toHaveLength(1)
  const heard = []
  await withBlog({ dir: blog.dir, reporter: { warn: (message) => heard.push(message) } }, (opened) => {
    opened.renderer.render = () => expect.unreachable()
    return publish(opened, {})
  })
  expect(heard).toEqual(warnings)
  blog.writePost('bob/b.md', { title: 'B' })
  expect(await blog.json('publish')).toMatchObject({
    warnings: [],
    authors: [{ updated: ['a'] }, { added: ['b'] }],
  })
})

test('the homepage is the same from kept bodies, damaged ones and none', async () => {
  const blog = await Folder.blog(['alice'])
  for (const name of ['a', 'b']) blog.writePost(`alice/${name}.md`, { title: name }, LONG)
  await blog.json('publish')
  const shelf = () => readdirSync(blog.path('.blog/cache/rendered'))
  expect(shelf()).toHaveLength(2)
  writeFileSync(blog.path(`.blog/cache/rendered/${shelf()[0]}`), 'damaged')
  await blog.json('aggregate')
  expect(shelf()).toEqual([])
  const site = await siteOf(blog, blog.home)
  await blog.json('aggregate', '--rebuild')
  expect(await siteOf(blog, blog.home)).toEqual(site)
})

test('a publish that is killed does not resize its pictures again', async () => {
  const blog = await Folder.blog(['alice'])
  for (let n = 0; n < 12; n++)
    blog.write(
      `content/alice/${n}.png`,
      await picture(2000 + n, 1500)
        .png()
        .toBuffer(),
    )
  blog.writePost(
    'alice/a.md',
    { title: 'A' },
    Array.from({ length: 12 }, (_, n) => `![](${n}.png)`).join('\n\n'),
  )
  const noted = (opened) => opened.store.table('resized')
  const { child, done } = blog.start(['publish'])
  await withBlog({ dir: blog.dir }, async (opened) => {
    while (noted(opened).entries().length === 0) await sleep(5)
    child.kill('SIGKILL')
    await done
    // A height that no resizing would give shows which were taken from the notes.
    for (const [key, resized] of noted(opened).entries()) noted(opened).set(key, { ...resized, height: 7 })
  })
  expect((await blog.json('publish')).authors[0].added).toEqual(['a'])
  const html = (await siteOf(blog, blog.feeds.alice))['posts/a/index.html']
  expect([html.includes('height="7"'), html.includes('height="1500"')]).toEqual([true, true])
})

test('several render threads answer each post with its own body', async () => {
  const renderer = new Renderer(3)
  const texts = Array.from({ length: 100 }, (_, n) => `Text ${n}`)
  const bodies = await Promise.all(
    texts.map((markdown) => renderer.render({ markdown, title: '', slug: '' })),
  )
  expect(renderer.queues).toHaveLength(3)
  expect(bodies.map(({ summary }) => summary)).toEqual(texts)
  await renderer.close()
})

test('progress has an estimate once there is a pace, and a log hears only of long work', () => {
  const [terminal, log] = [new Meter(), new Meter()]
  const step = (done) => ({ label: 'publishing', done, total: 1000, unit: 'posts' })
  expect(terminal.lineFor(step(10), 10_000, true)).toBe('publishing: 10 of 1000 posts')
  expect(terminal.lineFor(step(20), 12_000, true)).toBe('publishing: 20 of 1000 posts, about 3 min left')
  expect([10_000, 12_000, 16_000].map((now, i) => log.lineFor(step(i * 300), now, false))).toEqual([
    undefined,
    undefined,
    'publishing: 600 of 1000 posts, about 4 s left',
  ])
})
