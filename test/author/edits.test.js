// Changes to content/ that could lose a post, a file or a date.
import { spawnSync } from 'node:child_process'
import { renameSync } from 'node:fs'
import { beforeEach, expect, test } from 'vitest'
import { renderMarkdown } from '../../dist/post/render/markdown.js'
import { cleanEnv, Folder, ROOT, slugsOf } from '../support/folder.js'
import { siteOf } from '../support/site.js'

let blog
beforeEach(async () => {
  blog = await Folder.blog(['alice'])
})
const slugs = async () => slugsOf(await blog.json('read'), 'alice')

test('a post that is moved and broken at once is not pruned', async () => {
  blog.writePost('alice/old.md', { title: 'Old' })
  await blog.json('publish')
  blog.remove('content/alice/old.md')
  blog.writePost('alice/old/index.md', { date: '03/04/2025' })
  await blog.exits(3, 'publish', '--prune')
  expect(await slugs()).toEqual(['old'])
})

test('a post with no date keeps that of its first publish through a time as a draft', async () => {
  const date = async () => (await blog.json('read')).authors[0].posts[0]?.date
  blog.writePost('alice/post.md', {})
  await blog.json('publish')
  const first = await date()
  blog.writePost('alice/post.md', { draft: true })
  expect((await blog.json('publish', '--prune')).authors[0].removed).toEqual(['post'])
  blog.write('content/alice/post.md', blog.read('content/alice/post.md').replace('draft: true\n', ''))
  await blog.json('publish')
  expect(await date()).toBe(first)
})

test('a published file that goes missing stays until it is pruned', async () => {
  blog.write('content/alice/notes.txt', 'Notes')
  await blog.json('post', 'alice', 'Post', '[notes](notes.txt)')
  blog.remove('content/alice/notes.txt')
  const file = async () => (await siteOf(blog, blog.feeds.alice))['posts/post/notes.txt']
  expect((await blog.exits(3, 'publish')).stderr).toContain('post.md:6: notes.txt is missing')
  expect(await file()).toBe('Notes')
  await blog.json('publish', '--prune')
  expect(await file()).toBeUndefined()
})

test('two posts can swap their slugs', async () => {
  for (const [a, b] of [
    ['one', 'two'],
    ['two', 'one'],
  ]) {
    blog.writePost('alice/a.md', { slug: a }, 'Text A')
    blog.writePost('alice/b.md', { slug: b }, 'Text B')
    await blog.json('publish')
    const site = await siteOf(blog, blog.feeds.alice)
    expect([site[`posts/${a}/index.html`], site[`posts/${b}/index.html`]]).toEqual([
      expect.stringContaining('Text A'),
      expect.stringContaining('Text B'),
    ])
  }
  blog.writePost('alice/a.md', { slug: 'two' }, 'Edited')
  await blog.json('publish')
})

test("other programs' drafts stay local, and what only looks like a post is named", async () => {
  blog.writePost('alice/a.md', { date: '2020-01-01', publishDate: '2999-01-01' })
  blog.writePost('alice/b.md', { status: 'draft' })
  blog.writePost('alice/series/index.md', { title: 'Series' }, '[part](part.md) [here](#nope)')
  for (const name of ['series/part.md', 'c.mdx']) blog.writePost(`alice/${name}`, { title: 'x' })
  const { stderr } = await blog.json('publish')
  expect(await slugs()).toEqual(['series'])
  for (const text of [
    'series/part.md is skipped',
    'c.mdx is skipped',
    '"part.md" leads to a post that is not',
    '"#nope" is no heading',
  ]) {
    expect(stderr).toContain(text)
  }
})

test('a local blog whose store is deleted is published again from content/', async () => {
  await blog.json('post', 'alice', '__init__ explained', 'Text')
  renameSync(blog.path('.blog/store'), blog.path('.blog/old'))
  expect((await blog.json('publish')).authors[0].added).toEqual(['init__-explained'])
})

test.runIf(process.platform === 'linux')(
  'on a terminal the body comes from $EDITOR, and nothing is published unless it is written',
  async () => {
    const command = `"${process.execPath}" "${ROOT}/dist/bin/blog.js" post alice Edited`
    const post = (VISUAL) =>
      spawnSync('script', ['-qec', command, '/dev/null'], { cwd: blog.dir, env: { ...cleanEnv(), VISUAL } })
        .status
    blog.write('editor.sh', 'echo "$1" >> "$3"; exit $2')
    expect([post('true'), post('sh editor.sh Half 1')]).toEqual([1, 1])
    await blog.json('publish')
    expect(await slugs()).toEqual([])
    expect(post('sh editor.sh Whole 0')).toBe(0)
    expect((await siteOf(blog, blog.feeds.alice))['posts/edited/index.html']).toContain('Half\nWhole')
  },
)

test.each([
  ['Never trust a <script> tag.\n\n## Next\n\nThe rest.', /a &lt;script&gt; tag[\s\S]*<p>The rest/],
  ['A List<String> in <textarea> is <b>bold</b>.', /List&lt;String&gt; in &lt;textarea&gt; is <b>bold/],
  ['<script>\nalert(1)\n</script>\n\nAfter', /^\s*<p>After/],
  ['Use $\u007ba}$\u007bb} here', /Use \$\{a\}\$\{b\} here/],
])('%j loses no text', async (markdown, expected) => {
  expect((await renderMarkdown({ markdown, title: '', slug: 'x' })).parts.join('')).toMatch(expected)
})
