// What the inbox refuses. Requests are made by hand where no command would send them.
import { randomBytes } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { signPost, termsOf } from '../../dist/formats/inbox/signed-post.js'
import { INBOX_LIMITS } from '../../dist/formats/inbox/waiting.js'
import { Signer } from '../../dist/swarm/chunks/signer.js'
import { Folder, ROOT } from '../support/folder.js'
import { asked, inFrontOf, invited, keyOf, raw } from '../support/host.js'
import { hostedBlog } from '../support/inbox.js'

let blog
let post
let comment
let terms
let cleanUp

beforeAll(async () => {
  const roles = { cleo: 'contributor', anna: 'author', otto: 'author', eddi: 'editor' }
  blog = await hostedBlog(roles, { comments: true }, { cleanUp: (work) => (cleanUp = work) })
  blog.eddi.write('empty.md', '\n')
  await blog.anna.json('post', 'anna', 'Open', 'Text.')
  await blog.cleo.json('post', 'cleo', 'Waits', 'Text.')
  await blog.has('/posts/anna/open/', '<form')
  await blog.comment({ post: 'anna/open', name: 'Rita', comment: 'Hello.' })
  ;[post, comment] = [await blog.idOf('Waits'), await blog.idOf('Hello.')]
  terms = termsOf(JSON.parse(blog.admin.read(`.blog/inbox/posts/cleo.${post}.json`)).signed)
})
afterAll(() => cleanUp())

async function refusal(folder, ...words) {
  const { code, stderr } = await folder.run(...words)
  expect(code).not.toBe(0)
  expect((await blog.items()).map(({ id }) => id)).toEqual([post, comment])
  return stderr
}
const ask = async (signer, name, given) => {
  const { status, json } = await asked(blog.host, signer, `inbox/${name}`, given)
  return `${status} ${json.error ?? ''}`
}

test.each([
  ['cleo', () => ['inbox', 'approve', post], 'Only the admin and editors can approve'],
  ['anna', () => ['inbox', 'approve', post], 'Only the admin and editors can approve'],
  ['anna', () => ['inbox', 'reject', post], 'Only the admin and editors can send'],
  ['anna', () => ['inbox', 'show', post], 'Only the admin and editors can read'],
  ['anna', () => ['author', 'hide', 'anna', 'open'], 'Only the admin and editors can hide'],
  ['cleo', () => ['author', 'invite', 'friend'], 'Only the admin and editors can invite'],
  ['otto', () => ['inbox', 'approve', comment], 'no item'],
  ['otto', () => ['inbox', 'reject', comment], 'no item'],
  ['otto', () => ['inbox', 'show', comment], 'no item'],
  ['otto', () => ['inbox', 'reply', comment, 'Hi'], 'no item'],
  ['otto', () => ['inbox', 'remove', comment, '--post', 'anna/open'], "a post's author"],
  ['anna', () => ['inbox', 'reply', comment, ' '], 'The reply is empty'],
  ['anna', () => ['inbox', 'comments', 'anna/none'], 'no post anna/none'],
  ['eddi', () => ['inbox', 'aprove', post], 'is no command'],
  ['eddi', () => ['inbox', 'approve', 'abc'], 'no item "abc"'],
  ['eddi', () => ['inbox', 'approve', '../../keys/admin'], 'not the id of an item'],
  ['eddi', () => ['inbox', 'reject', post, '--note', 'x'.repeat(5001)], '5000'],
  ['eddi', () => ['inbox', 'reject', post, '--suggest', 'none.md'], 'none.md'],
  ['eddi', () => ['inbox', 'reject', post, '--suggest', 'empty.md'], 'empty.md is empty'],
  ['eddi', () => ['author', 'invite', 'friend', '--role', 'editor'], 'contributor'],
  ['eddi', () => ['author', 'invite', 'anna'], 'is taken'],
  ['eddi', () => ['author', 'hide', 'anna', 'none'], 'none'],
  ['eddi', () => ['author', 'role', 'cleo', 'author'], 'admin'],
  ['cleo', () => ['inbox', 'accept', post], 'suggest'],
  ['cleo', () => ['share', 'cleo', 'waits', '--days', '31'], 'up to 30 days'],
  ['cleo', () => ['share', 'cleo', 'none'], 'none'],
  ['admin', () => ['author', 'role', 'cleo', 'boss'], 'contributor, author'],
  ['admin', () => ['author', 'role', 'nobody', 'editor'], 'nobody'],
])('%s is refused (%#): %s', async (who, words, message) =>
  expect(await refusal(blog[who], ...words())).toContain(message),
)

test("nobody clears or recalls another's", async () => {
  expect((await blog.otto.json('inbox', 'clear')).deleted).toBe(0)
  await ask(keyOf(blog.otto), 'recall', { id: post })
  expect(await blog.items()).toHaveLength(2)
})

test('a stranger is told nothing', async () => {
  const stranger = Signer.fromHex(randomBytes(32).toString('hex'))
  for (const name of ['list', 'standing']) expect(await ask(stranger, name, {})).toMatch(/^403/)
  expect((await raw(blog.host, '/.waggle/inbox/list', { method: 'POST', body: '{}' })).status).toBe(401)
})

test('a post must be signed by its sender, as her, for this blog', async () => {
  const [cleo, anna] = [keyOf(blog.cleo), keyOf(blog.anna)]
  const { text, signature } = signPost(cleo, terms)
  for (const signed of [
    signPost(anna, terms),
    signPost(cleo, { ...terms, handle: 'anna' }),
    signPost(cleo, { ...terms, blog: 'a'.repeat(64) }),
    { signature, text: text.replace('Waits', 'Other') },
  ])
    expect(await ask(cleo, 'hand', { post: signed })).toMatch(/^403 .*not signed by your key/)
  for (const changes of [{ entry: { ...terms.entry, slug: '../x' } }, { version: 2 }])
    expect(await ask(cleo, 'hand', { post: signPost(cleo, { ...terms, ...changes }) })).toMatch(/^400 \w/)
  expect(await ask(cleo, 'chunks', { id: post, chunks: [randomBytes(100).toString('base64')] })).toMatch(
    /^410/,
  )
  expect(await blog.items()).toHaveLength(2)
})

test('a members-only post, one over the quota and the hundred-and-first do not wait', async () => {
  const { admin, host } = blog
  const tina = await invited(admin, host, 'tina')
  await admin.json('author', 'role', 'tina', 'contributor')
  tina.writePost('tina/secret.md', { title: 'Secret', members: true })
  expect(await refusal(tina, 'publish')).toContain('members')
  tina.remove('content/tina/secret.md')

  await admin.json('author', 'quota', 'tina', '1MB')
  tina.write('content/tina/big.bin', randomBytes(1_200_000))
  expect(await refusal(tina, 'post', 'tina', 'Big', '[Big](big.bin)')).toMatch(/quota/)
  expect(readdirSync(admin.path('.blog/inbox/posts')).filter((name) => name.startsWith('tina'))).toEqual([])

  const hand = (n) => {
    const entry = { ...terms.entry, slug: `p${n}`, path: `p${n}.md`, source: 'b'.repeat(64) }
    return ask(keyOf(tina), 'hand', { post: signPost(keyOf(tina), { ...terms, handle: 'tina', entry }) })
  }
  for (let n = 0; n < INBOX_LIMITS.postsOfAuthor; n++) expect(await hand(n)).toBe('200 ')
  expect(await hand('last')).toMatch(/^409 100 posts/)
})

test('a frozen or removed editor decides nothing, and a removed contributor is not let out', async () => {
  const { admin, eddi } = blog
  await admin.json('author', 'freeze', 'eddi')
  expect(await refusal(eddi, 'inbox', 'approve', post)).toContain('frozen')
  await admin.json('author', 'remove', 'eddi')
  expect(await refusal(eddi, 'inbox', 'approve', post)).toMatch(/removed|not an author/)

  await admin.json('author', 'remove', 'cleo')
  expect(await refusal(admin, 'inbox', 'approve', post)).toContain('frozen or removed cleo')
  await blog.settled()
  expect([await blog.titles(), blog.received().includes('Waits')]).toEqual([['Open'], false])
})

test('a host from before the inbox is named as the cause, and publishing goes on', async () => {
  const front = await inFrontOf(blog.host, ({ url }) => url.includes('/inbox/') && 405)
  const olga = new Folder()
  await olga.json('join', (await blog.admin.json('author', 'invite', 'olga', '--url', front.url)).link)
  olga.configure({ url: undefined, host: `${front.url}/` })
  olga.writePost('olga/later.md', { title: 'Later', date: '2200-01-01' })
  olga.writePost('olga/now.md', { title: 'Now' })
  expect((await olga.json('publish')).authors[0]).toMatchObject({ added: ['now'], held: ['later'] })
  expect((await olga.run('inbox')).stderr).toContain('earlier Waggle')
  front.close()
})

test('docs/inbox.md has the limits', () => {
  const doc = readFileSync(`${ROOT}/docs/inbox.md`, 'utf8').replace(/ +/g, ' ')
  const { fromOneAddress, fromAll, itemBytes, ...rest } = INBOX_LIMITS
  const n = Object.fromEntries(
    Object.entries(rest).map(([name, value]) => [name, value.toLocaleString('en')]),
  )
  for (const row of [
    `its name | ${n.commentCharacters};`,
    ...[fromOneAddress, fromAll].map(
      ({ burst, perMinute }) => `| ${burst} at once, then ${perMinute} a minute`,
    ),
    `that wait | ${n.comments} |`,
    `draft links | ${n.postsOfAuthor}; ${n.draftsOfAuthor} |`,
    `its files | ${itemBytes >> 20} MB`,
    `a draft | ${n.shareDays} days`,
    `text | ${n.noteCharacters}; ${n.suggestionCharacters} characters`,
  ])
    expect(doc).toContain(row)
})
