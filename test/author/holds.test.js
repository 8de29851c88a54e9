// The same guard at every way in, and the slips of a hand at the terminal.
import { mkdirSync } from 'node:fs'
import { beforeEach, describe, expect, test } from 'vitest'
import { Folder, slugsOf } from '../support/folder.js'
import { siteOf } from '../support/site.js'

let blog
beforeEach(async () => {
  blog = await Folder.blog(['alice', 'bob'])
})
const slugs = async (handle = 'alice') => slugsOf(await blog.json('read'), handle)
const stored = () => blog.read('.blog/store/chunks.dat').match(/[A-Z]+-MARK/g) ?? []

describe.each([
  ['a flag', '---\nprivate: true\n---\nHELD-MARK'],
  ['a flag with no opening line', 'draft: true\n---\nHELD-MARK'],
  ['a flag under a table', '+++\n[extra]\ndraft = true\n+++\nHELD-MARK'],
  ['merge markers', '<<<<<<< HEAD\nHELD-MARK\n=======\n>>>>>>> main'],
])('%s holds a post', (_, text) => {
  const editor = { answer: 'y', env: { VISUAL: 'cp in.md' } }
  test.each([
    ['a file', () => blog.write('content/alice/t.md', text) ?? blog.run('publish')],
    ['--file', () => blog.run('post', 'alice', 'T', '--file', 'in.md')],
    ['a pipe', () => blog.run('post', 'alice', 'T', { input: text })],
    ['the editor', () => blog.run('post', 'alice', 'T', editor)],
    ['an import', () => blog.write('old/t.md', text) ?? blog.run('import', 'old', '--author', 'alice')],
  ])('that comes by %s', async (way, send) => {
    blog.write('in.md', text)
    const { stdout, stderr } = await send()
    if (way !== 'an import') expect(stdout + stderr).toMatch(/content\/alice\/t\.md:\d+: /)
    await blog.run('publish')
    expect(blog.read('content/alice/t.md')).toContain('HELD-MARK')
    expect(stored()).toEqual([])
  })
})

test('--draft outlasts broken front matter, and --file keeps what a folder says', async () => {
  await blog.exits(1, 'post', 'alice', 'A', '--draft', { input: '---\ntags: [a\n---\nHELD-MARK' })
  await blog.exits(1, 'post', 'alice', 'B', '--draft', { input: '---\ntags: a\n\nHELD-MARK' })
  blog.write('content/alice/a.md', blog.read('content/alice/a.md').replace('[a', '[a]'))
  blog.write('content/alice/b.md', blog.read('content/alice/b.md').replace('\n\n', '\n---\n'))
  blog.write('drafts/c.md', 'HELD-MARK')
  expect((await blog.json('post', 'alice', 'C', '--file', 'drafts/c.md')).url).toBeNull()
  expect((await blog.json('publish')).authors[0].held).toEqual(['a', 'b', 'c'])
})

test('copies are held and named, and a guess or a wrong clock never prunes a published post', async () => {
  for (const name of ['note', 'note (conflicted copy 2024-05-02)', 'note 2', 'note - Copy'])
    blog.writePost(`alice/${name}.md`, { title: 'Note' })
  blog.writePost('alice/note 3.md', { title: 'Another' })
  await blog.json('post', 'alice', 'Today', 'Text')
  expect(
    (await blog.json('publish')).stderr.match(/held back: it looks like a (conflict )?copy/g),
  ).toHaveLength(3)

  blog.writePost('alice/note.md', { title: 'Note' }, '<<<<<<< HEAD\nOurs')
  blog.clock.ahead = -86_400_000
  const outputs = [await blog.run('publish', '--prune'), await blog.run('status')]
  for (const { stdout, stderr } of outputs) {
    expect(stdout).toMatch(/today.md:3: held back: it is scheduled for .* this machine's clock says/)
    expect(stderr).toMatch(/note.md:4: held back: .*merge.*published version stays/)
  }
  expect((await blog.json('aggregate')).stderr).toMatch(/alice\/today waits until .*clock/)
  blog.clock.ahead = 0
  expect(await slugs()).toEqual(['note', 'note-3', 'today'])
})

test('no comment is in any chunk, nor a file that only a comment names, and pull keeps them on disk', async () => {
  const text =
    '---\ntitle: T # YAML-MARK\n---\nPUBLIC-MARK %% INLINE-MARK %%\n\n<!-- HTML-MARK [x](x.txt) -->\n'
  blog.write('content/alice/t.md', text)
  blog.write('content/alice/x.txt', 'FILE-MARK')
  blog.writePost('alice/_profile.md', { name: 'Alice' }, 'Bio <!-- BIO-MARK -->')
  for (const command of ['publish', 'aggregate', 'pull']) await blog.json(command)
  expect([...new Set(stored())]).toEqual(['PUBLIC-MARK'])
  expect((await siteOf(blog, blog.home))['posts/alice/t/index.md']).toBe(
    '---\ntitle: T\n---\nPUBLIC-MARK\n\n',
  )
  expect(blog.read('content/alice/t.md')).toBe(text)
  expect((await blog.json('publish')).chunks).toBe(0)
})

describe('a slip at the terminal asks first', () => {
  beforeEach(() => blog.write('notes.md', 'Text'))

  test.each([
    [['My', 'holiday'], /title would be "My"[\s\S]*blog post alice "My holiday"/],
    [['My', 'holiday', 'The text.'], /blog post alice "My holiday"/],
    [['My holiday', 'notes.md'], /name of a file[\s\S]*--file "notes.md"/],
    [['My holiday', 'mistyped.md'], /name of a file/],
    [['notes.md'], /title would be "notes.md"/],
    [['My holiday'], /would have no text[\s\S]*EDITOR/],
  ])('blog post alice %j', async (args, message) => {
    for (const answer of ['n', '']) {
      const { code, stderr } = await blog.run('post', 'alice', ...args, { answer })
      expect([code, blog.files('content')]).toEqual([1, {}])
      if (answer) expect(stderr).toMatch(message)
    }
    await blog.json('post', 'alice', ...args, { answer: 'y' })
    expect(await slugs()).toHaveLength(1)
  })

  test('right use is not asked about, and a script is refused only a file as its text', async () => {
    await blog.json('post', 'alice', 'Hello', 'Some text.', { answer: 'n' })
    await blog.json('post', 'alice', 'Two', 'words', '--yes', { answer: 'n' })
    await blog.json('post', 'alice', 'My', 'holiday')
    expect((await blog.exits(2, 'post', 'alice', 'File', 'notes.md')).error).toContain('--file')
    expect(await slugs()).toEqual(['hello', 'my', 'two'])
  })

  test('an editor that quits without saving does not publish an earlier try', async () => {
    const post = (VISUAL) => blog.exits(1, 'post', 'alice', 'T', { answer: 'n', env: { VISUAL } })
    await post('echo Half >> "$BLOG_FILE"; false')
    expect((await post('true')).stderr).toMatch(/saved nothing.*Half/)
    expect([await slugs(), blog.read('.blog/unsent/t.md')]).toEqual([[], expect.stringContaining('Half')])
  })
})

test('commands find the blog from a subfolder, and leave nothing there', async () => {
  const from = (path) => Object.assign(new Folder(), { dir: blog.path(path) })
  expect((await from('content/bob').json('post', 'alice', 'Mine', 'Text')).file).toBe('content/alice/mine.md')
  await from('content/bob').exits(1, 'post', 'zed', 'Lost', 'Text')
  expect((await from('content/bob').json('init')).home).toBe(blog.home)
  expect([blog.files('content/bob'), await slugs()]).toEqual([{}, ['mine']])
  mkdirSync(blog.path('another'))
  expect((await from('another').json('init')).home).not.toBe(blog.home)
})

test('a script hears that a guess has held its post back', async () => {
  const blog = await Folder.blog(['alice'])
  expect((await blog.exits(3, 'post', 'alice', 'Beer', 'Text', '--tags', 'beer,draft')).url).toBeNull()
})
