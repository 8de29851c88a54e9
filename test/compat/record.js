// Makes a fixture for released.test.js with the built command of a release:
//   node test/compat/record.js <checkout of the release>/dist/bin/blog.js
// A fixture is recorded once, and never again. Its keys and its authors exist only for this test.
import { hash } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { brotliCompressSync } from 'node:zlib'
import { ROOT, ShellFolder } from '../support/folder.js'
import { A } from '../support/proxy.js'
import { picture } from '../support/rich-blog.js'
import { siteIn, siteOf } from '../support/site.js'
import { standIns } from '../support/stand-in.js'
import setUpTempFolder from '../support/temp-folder.js'

class Released extends ShellFolder {
  bin = resolve(process.argv[2])
}

const filesOf = (folder) =>
  Object.fromEntries(
    Object.entries(folder.files(''))
      .filter(([path]) => !path.endsWith('-lock'))
      .map(([path, bytes]) => [path, bytes.toString('base64')]),
  )

/** What the release itself makes of the blog. */
async function seenBy(blog, siteAt) {
  const read = await blog.json('read')
  const sites = {}
  for (const address of [read.home, read.index, ...read.authors.map(({ feedManifest }) => feedManifest)]) {
    const files = Object.entries(await siteAt(address))
    sites[address] = Object.fromEntries(files.map(([path, text]) => [path, hash('sha256', text)]))
  }
  return { read, sites, feeds: (await blog.json('status')).feeds }
}

async function localBlog() {
  const blog = await Released.blog(['alice', 'bob', 'gone'], { BLOG_KEY_PASSWORD: 'fixture' })
  blog.configure({ timezone: 'Europe/Berlin', url: 'https://blog.example/', rootAliases: ['alice'] })
  blog.write('templates/custom.css', 'h1 { color: teal }')
  blog.write('content/alice/trip/photo.jpg', await picture(600, 300).jpeg().toBuffer())
  blog.writePost('alice/_profile.md', { name: 'Alice Example', avatar: 'trip/photo.jpg' }, 'Keeps bees.')
  blog.writePost(
    'alice/trip/index.md',
    { title: 'A trip', date: '2024-05-01', tags: 'travel, C#', aliases: '/2024/trip/', feed: true },
    '![A field](photo.jpg) [Bob](../../bob/hello.md)\n\n<!-- A comment -->\n\n```js\nlet x\n```',
  )
  blog.writePost('alice/蜂.md', { lang: 'ja' }, '働き蜂')
  blog.writePost('alice/draft.md', { draft: true }, 'DRAFT-MARK')
  blog.writePost('pages/about.md', { title: 'About' })
  for (const slug of ['hello', 'hidden', 'withdrawn'])
    blog.writePost(`bob/${slug}.md`, { date: '2024-06-01' }, `${slug.toUpperCase()}-MARK`)
  blog.write('cv.txt', 'A life')
  for (const command of [
    ['publish'],
    ['aggregate'],
    ['asset', 'set', 'alice', 'cv', 'cv.txt'],
    ['unpublish', 'bob', 'withdrawn'],
    ['author', 'hide', 'bob', 'hidden'],
    ['author', 'remove', 'gone'],
    ['key', 'export', 'alice', 'alice.json'],
    ['aggregate'],
  ])
    await blog.json(...command)
  return blog
}

const cleanUp = setUpTempFolder()
const blog = await localBlog()
const local = { ...(await seenBy(blog, (address) => siteOf(blog, address))), admin: filesOf(blog) }

const net = await standIns(2)
const [node] = net.nodes
await blog.json('push', '--bee', node.url, '--batch', A)
const [dana, erik] = [new Released(), new Released()]
const join = (folder, handle) => folder.json('join', blog.home, handle, '--bee', node.url, '--batch', A)
await blog.json('author', 'add', 'dana', '--card', (await join(dana, 'dana')).card)
await dana.json('post', 'dana', 'From afar', 'Text')
await dana.json('post', 'dana', 'Inner', { input: '---\nmembers: true\n---\nINNER-MARK' })
await dana.json('members', 'add', 'dana', node.key, '--name', 'Reader')
await blog.json('aggregate')
const live = {
  card: (await join(erik, 'erik')).card,
  ...(await seenBy(blog, (address) => siteIn(node.behind.store, address))),
  admin: filesOf(blog),
  dana: filesOf(dana),
  nodeKey: node.key,
  uploads: node.uploads.map(({ path, body }) => [path, body.toString('base64')]),
  histories: [...net.histories],
  encrypted: [...net.encrypted].map(([ref, { body, accessKey }]) => [
    ref,
    body.toString('base64'),
    accessKey,
  ]),
}
await net.stop()

const version = (await blog.run('--version')).stdout.trim()
writeFileSync(
  `${ROOT}/test/fixtures/released-${version}.json.br`,
  brotliCompressSync(JSON.stringify({ local, live })),
)
cleanUp()
