// Readers' comments, over HTTP and from the command line.
import { readdirSync } from 'node:fs'
import { parseFeed } from '@rowanmanning/feed-parser'
import { expect, test } from 'vitest'
import { makePost } from '../../bench/posts.js'
import { INBOX_LIMITS } from '../../dist/formats/inbox/waiting.js'
import { closesComments } from '../../dist/post/source/indexing.js'
import { Folder, page } from '../support/folder.js'
import { raw, soon } from '../support/host.js'
import { fileComment, hostedBlog } from '../support/inbox.js'
import { siteOf } from '../support/site.js'

const [POST, PAGE] = ['anna/bees', '/posts/anna/bees/']

async function blogWithPost(roles = {}) {
  const blog = await hostedBlog({ anna: 'author', ...roles }, { comments: true })
  await blog.anna.json('post', 'anna', 'Bees', 'Text.')
  await blog.has(PAGE, '<form')
  return blog
}

test('a comment reaches Swarm only once it is approved, as text, and can be answered and taken off', async () => {
  const blog = await blogWithPost({ eddi: 'editor', otto: 'author' })
  const { admin, anna, eddi, otto, node } = blog
  const text =
    'First <b>line</b> & https://example.com/a?b="c".\r\n\r\n\r\nSecond\u202e\0 </div><script>x</script>'
  for (let twice = 0; twice < 2; twice++)
    expect(
      await blog.comment({ post: POST, name: ' <i>Rita</i> ', comment: text }, '203.0.113.77'),
    ).toMatchObject({ status: 200, text: expect.stringContaining('once it is approved') })
  await blog.comment({ post: POST, name: 'Anna', comment: 'SPAMTEXT' })
  const [good, spam, ...rest] = await blog.items(anna)
  expect([good, rest]).toMatchObject([{ kind: 'comment', from: '<i>Rita</i>', title: 'Bees' }, []])
  expect([await blog.items(eddi), await blog.items(otto)]).toEqual([[good, spam], []])
  await blog.settled()
  expect(blog.received().includes('Rita')).toBe(false)

  await anna.json('inbox', 'approve', good.id)
  await eddi.json('inbox', 'reject', spam.id)
  await blog.has(PAGE, '&lt;i&gt;Rita')
  const onNode = () => page(node.url, admin.home, PAGE.slice(1))
  await soon(async () => expect(await onNode()).toContain('Rita'))
  const onSwarm = await onNode()
  expect(onSwarm).toContain(
    '<p>First &lt;b&gt;line&lt;/b&gt; &amp; <a href="https://example.com/a?b=" rel="nofollow ugc">',
  )
  expect(onSwarm).toContain('<p>Second &lt;/div&gt;&lt;script&gt;x&lt;/script&gt;</p>')
  expect(onSwarm).toContain(`action="${blog.host.url}/.waggle/comment"`)

  const { id: answer } = await anna.json('inbox', 'reply', good.id, 'Thank', 'you.')
  await blog.has(PAGE, 'Thank you.')
  await blog.comment({ post: POST, parent: answer, name: 'Anna', comment: 'I am not she.' })
  await eddi.json('inbox', 'reply', await blog.idOf('I am not she.'), 'Nor am I.')
  await blog.has(PAGE, 'Nor am I.')
  const replies = (await blog.text(PAGE)).split('class="comment reply"').slice(1)
  expect(replies.map((html) => html.includes('<mark>'))).toEqual([true, false, false])
  expect(await blog.text(`/.waggle/comment?post=${POST}&parent=${answer}`)).toContain(
    `name="parent" value="${good.id}"`,
  )

  // They follow a rename, an export and a homepage that is built from nothing.
  anna.write(
    'content/anna/bees.md',
    anna.read('content/anna/bees.md').replace('---\n', '---\nslug: hive\ncomments: false\n'),
  )
  await anna.json('publish')
  await blog.has('/posts/anna/hive/', 'Nor am I.')
  expect(await blog.text('/posts/anna/hive/')).not.toMatch(/<form|>Reply</)
  expect(await blog.comment({ post: POST, name: 'Late', comment: 'My words.' })).toMatchObject({
    status: 403,
    text: expect.stringContaining('My words.'),
  })
  await admin.json('aggregate', '--rebuild')
  await admin.json('export', 'out')
  expect(admin.read('out/posts/anna/hive/index.html')).toContain('Thank you.')

  expect((await anna.json('inbox', 'comments')).comments).toHaveLength(4)
  await anna.json('inbox', 'remove', good.id)
  await blog.lacks('/posts/anna/hive/', 'readers-comments')
  expect(blog.received().includes('SPAMTEXT')).toBe(false)
  await blog.host.stop()
  expect(String(Object.values(admin.files('.blog'))) + blog.host.output.stderr).not.toContain('203.0.113.77')
})

test('each refusal of the form says why, and gives the text back', async () => {
  const blog = await blogWithPost()
  const fields = { post: POST, name: 'Rita', comment: 'My <words>' }
  for (const [changes, status, words] of [
    [{ name: ' ' }, 400, 'Give a name and a comment'],
    [{ name: 'n'.repeat(101) }, 413, 'A name can have 100 characters'],
    [{ comment: `My <words>${'語'.repeat(5000)}` }, 413, 'a comment 5000'],
    [{ post: 'anna/none' }, 404, 'takes no comments'],
    [{ post: '../../keys' }, 404, 'takes no comments'],
  ]) {
    const { status: given, text } = await blog.comment({ ...fields, ...changes })
    expect([given, text.includes(words), text.includes('My &lt;words&gt;')]).toEqual([status, true, true])
  }
  expect((await blog.comment({ ...fields, comment: '' })).status).toBe(400)
  expect((await blog.comment({ ...fields, comment: 'x'.repeat(200_000) })).status).toBe(413)
  blog.admin.configure({ comments: false })
  expect((await blog.comment(fields)).status).toBe(403)
  await blog.lacks(PAGE, '<form')
  expect(await blog.items()).toEqual([])
})

test('a flood meets its limits, costs nothing, hides no post and is cleared at once', async () => {
  const blog = await blogWithPost({ cleo: 'contributor' })
  const { admin, anna, cleo } = blog
  await cleo.json('post', 'cleo', 'Waits', 'Text.')
  await blog.settled()
  const send = async (n, from) =>
    (await blog.comment({ post: POST, name: 'Bot', comment: `SPAM ${n}` }, from)).status
  const statuses = []
  for (let n = 0; n < 30; n++) statuses.push(await send(n, `2001:db8::${n}`))
  expect([statuses[INBOX_LIMITS.fromOneAddress.burst - 1], statuses.at(-1)]).toEqual([200, 429])
  expect(await send('from another')).toBe(200)
  let sent = 0
  while (sent < INBOX_LIMITS.comments && (await send(`many ${sent}`)) === 200) sent++
  expect(sent).toBeGreaterThan(100)
  expect(sent).toBeLessThan(INBOX_LIMITS.comments - 30)

  const have = () => readdirSync(admin.path('.blog/inbox/comments')).length
  for (let n = have(); n < INBOX_LIMITS.comments; n++) fileComment(admin, POST, { text: `SPAM filed ${n}` })
  await soon(async () => expect(await send('one more')).toBe(503))
  await anna.json('post', 'anna', 'Still', 'Text.')
  await blog.shows(['Bees', 'Still'])
  const feed = parseFeed(await (await fetch((await admin.json('inbox', 'feed')).url)).text())
  expect([feed.items.length, feed.items.some(({ title }) => title === 'To review: Waits')]).toEqual([
    51,
    true,
  ])
  expect((await admin.json('inbox', 'clear')).deleted).toBe(INBOX_LIMITS.comments)
  expect([have(), (await blog.items()).length, blog.received().includes('SPAM')]).toEqual([0, 1, false])
})

test("each person's feed has what waits for them, and only its address opens it", async () => {
  const blog = await blogWithPost({ otto: 'author' })
  const { admin, anna, otto } = blog
  await blog.comment({ post: POST, name: ']]></name>&', comment: '<script>\ufffe' })
  const urlOf = async (folder, ...flags) => (await folder.json('inbox', 'feed', ...flags)).url
  const read = async (url) => parseFeed(await (await fetch(url)).text()).items
  const first = await urlOf(anna)
  expect(await urlOf(anna)).toBe(first)
  expect((await read(first)).map(({ title }) => title)).toEqual(['Comment on Bees'])
  expect(await (await fetch(first)).text()).toContain(
    '<name>]]&gt;&lt;/name&gt;&amp;</name></author><summary>&lt;script&gt;</summary>',
  )
  const his = await urlOf(otto)
  expect(await read(his)).toEqual([])
  expect(await read(await urlOf(anna, '--new'))).toHaveLength(1)
  await admin.json('author', 'remove', 'otto')
  for (const url of [first, his, first.replace(/\?.*/, '')]) expect((await fetch(url)).status).toBe(404)
  expect((await raw(blog.host, '/.waggle/inbox/list')).status).toBe(404)
})

test('the first comment, the five-hundredth and a reply near the top each cost about what an edit does', async () => {
  const blog = await Folder.blog(['anna'])
  blog.configure({ comments: true })
  const write = (more) =>
    blog.writePost('anna/bees.md', { title: 'Bees', date: '2024-01-01' }, makePost(1).body + more)
  const update = async () => (await blog.json('publish')).chunks + (await blog.json('aggregate')).chunks
  write('')
  await update()
  write('An edit.')
  const edit = await update()
  const comment = (n, more) =>
    fileComment(blog, POST, { text: makePost(n).body.slice(0, 300), state: 'cleared', ...more })
  const first = comment(0)
  const costs = [await update()]
  for (let n = 1; n < 499; n++) comment(n)
  await update()
  for (const more of [{}, { parent: first }]) {
    comment(500 + costs.length, more)
    costs.push(await update())
  }
  expect((await siteOf(blog, blog.home))[`posts/${POST}/index.html`].match(/id="comment-/g)).toHaveLength(501)
  expect(Math.min(...costs)).toBeGreaterThan(5)
  expect(Math.max(...costs)).toBeLessThanOrEqual(edit)
})

test('an imported comment stands beside approved ones, and can be answered and taken off', async () => {
  const blog = await Folder.blog(['anna'])
  const imported = ['1', '2'].map((id) => ({
    id,
    name: 'Old',
    date: '2010-01-01T00:00:00.000Z',
    text: `Imported ${id}`,
  }))
  blog.write('content/anna/old.json', JSON.stringify({ version: 1, comments: imported }))
  blog.writePost('anna/bees.md', { title: 'Bees', comments_file: 'old.json' })
  await blog.json('publish')
  await blog.json('aggregate')
  expect((await blog.run('inbox', 'remove', '1')).stderr).toContain('name its post too')
  await blog.json('inbox', 'remove', '1', '--post', POST)
  await blog.json('inbox', 'reply', '2', 'Years later.', '--post', POST)
  await blog.json('aggregate')
  const html = (await siteOf(blog, blog.home))[`posts/${POST}/index.html`]
  expect(html.match(/Imported \d|Years later|<form/g)).toEqual(['Imported 2', 'Years later'])
})

test.each([
  ...[
    'comments: false',
    'comment: off',
    'comments: closed',
    'comment_status: closed',
    'disableComments: true',
  ].map((matter) => [matter, true]),
  ...['allow_comments: no', 'params:\n  comments: false'].map((matter) => [matter, true]),
  ...['comments: true', 'disable_comments: false', 'comments_file: none', 'title: No comments'].map(
    (matter) => [matter, false],
  ),
])('%j closes comments: %s', (matter, isClosed) => {
  expect(closesComments(`---\n${matter}\n---\nText`)).toBe(isClosed)
})
