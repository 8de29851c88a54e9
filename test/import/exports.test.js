import { once } from 'node:events'
import { createServer } from 'node:http'
import { expect, test } from 'vitest'
import { Folder, page, titlesIn } from '../support/folder.js'
import { guideBlog } from '../support/guide.js'
import { startNode } from '../support/node.js'
import { picture } from '../support/rich-blog.js'
import { siteOf } from '../support/site.js'

const png = await picture(20, 10).png().toBuffer()

const item = (id, fields, extra = '') => {
  const all = {
    post_id: id,
    post_name: `post-${id}`,
    post_type: 'post',
    status: 'publish',
    post_date: '2020-02-19 23:30:00',
    post_date_gmt: '2020-02-20 07:30:00',
    ...fields,
  }
  const { body = 'Text', creator = 'jane', ...wp } = all
  return `<item><title>Q&amp;A &nbsp;${id}</title><link>https://old.example/2020/02/post-${id}/</link><dc:creator>${creator}</dc:creator>
<content:encoded><![CDATA[${body}]]></content:encoded>${Object.entries(wp)
    .map(([key, value]) => `<wp:${key}>${value}</wp:${key}>`)
    .join('')}${extra}</item>`
}

const wxr = (items, site = 'https://old.example') => `<?xml version="1.0" encoding="UTF-8"?>
<rss version="2.0" xmlns:wp="http://wordpress.org/export/1.2/"><channel><title>Old</title><link>${site}</link>
<wp:author><wp:author_login>jane</wp:author_login><wp:author_email>SECRET@old.example</wp:author_email><wp:author_display_name>Jane Doe</wp:author_display_name></wp:author>
${items.join('\n')}</channel></rss>`

const everythingWritten = (blog, result) =>
  [
    ...Object.entries(blog.files('content')).flat(),
    blog.read('blog.config.json'),
    JSON.stringify(result),
  ].join()

async function homepage(blog) {
  await blog.json('publish')
  return siteOf(blog, (await blog.json('aggregate')).home)
}

test('WordPress', async () => {
  const blog = new Folder()
  const body = [
    'First paragraph\x0b [sic]\nwith a break, &lt;script&gt; and *stars*.',
    '[caption id="a" width="20"]<img src="https://old.example/wp-content/uploads/2020/bee-150x150.png" alt="Bee"> A bee[/caption]',
    '[code language="python"]\nif a < b:\n\n    pass\n[/code]',
    '[gallery ids="9"]',
    '[embed]https://vimeo.com/1[/embed] <a href="https://old.example/2020/02/post-2/#end">next</a> [contact-form to="x"]',
    '<table><tr><th>A</th></tr><tr><td>1</td></tr></table>',
  ].join('\n\n')
  const comment =
    '<category domain="post_tag">C#</category><wp:comment><wp:comment_author_email>SECRET@x.example</wp:comment_author_email></wp:comment>'
  blog.write('old/files/2020/bee.png', png)
  blog.write(
    'old/export.xml',
    wxr([
      item(1, { body }, comment),
      item(2, { creator: 'SECRET@old.example' }),
      ...['draft', 'future', 'private'].map((status, n) => item(3 + n, { status })),
      item(6, { post_password: 'SECRET' }),
      item(7, { status: 'trash' }),
      item(8, { post_type: 'page' }),
      item(9, {
        post_type: 'attachment',
        attachment_url: 'https://old.example/wp-content/uploads/2020/bee.png',
      }),
    ]),
  )
  const result = await blog.json('import', 'old/export.xml', '--media', 'old/files')
  expect(result).toMatchObject({ posts: 6, pages: 1, drafts: 4 })
  expect(everythingWritten(blog, result)).not.toMatch(/secret/i)
  expect(result.stderr).toMatch(/post 7\): is in the bin[\s\S]*contact-form/)

  const site = await homepage(blog)
  expect(titlesIn(site['index.html'])).toHaveLength(2)
  expect(site['posts/jane/post-1/index.html']).toMatch(
    /Q&amp;A[\s\S]*Jane Doe[\s\S]*19 February 2020[\s\S]*<p>First paragraph \[sic\]<br \/>with a break, &lt;script&gt; and \*stars\*.<\/p>[\s\S]*bee-150x150.png" alt="Bee"[\s\S]*<figcaption>A bee[\s\S]*language-python[\s\S]*a &lt; b:\n\n {4}[\s\S]*bee.png[\s\S]*vimeo.com\/1[\s\S]*post-2\/#end[\s\S]*<th>A[\s\S]*c-sharp/,
  )
  expect(site['2020/02/post-1/index.html']).toContain('posts/jane/post-1/')
})

test('media is downloaded only when asked, only from the old site, and within the limit', async () => {
  const asked = []
  const server = createServer(({ url }, response) => {
    asked.push(url)
    if (url === '/moved.png')
      response.writeHead(302, { location: `http://localhost:${server.address().port}/other-host.png` }).end()
    else response.on('error', () => {}).end(url === '/huge.png' ? Buffer.alloc(51 << 20) : png)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const site = `http://127.0.0.1:${server.address().port}`
  const body = [
    `${site}/ok.png`,
    '/huge.png',
    '/moved.png',
    `http://localhost:${server.address().port}/foreign.png`,
  ]
    .map((url) => `<img src="${url}">`)
    .join('')
  const run = async (...flags) => {
    const blog = new Folder()
    blog.write('export.xml', wxr([item(1, { body })], site))
    return {
      ...(await blog.json('import', 'export.xml', ...flags)),
      media: Object.keys(blog.files('content')).filter((path) => path.includes('media')),
    }
  }
  expect((await run()).stderr).toContain('add --download')
  expect(asked).toEqual([])
  const { stderr, media } = await run('--download')
  expect(asked).toEqual(['/ok.png', '/huge.png', '/moved.png'])
  expect(stderr).toMatch(/over 50 MB[\s\S]*redirects elsewhere/)
  expect(media).toEqual([expect.stringMatching(/ok\.png$/)])
  server.close().closeAllConnections()
})

const ghostPost = (id, fields) => ({
  id,
  slug: `post-${id}`,
  title: `Post ${id}`,
  status: 'published',
  visibility: 'public',
  type: 'post',
  published_at: '2020-02-19T23:30:00.000Z',
  html: '<p>Text</p>',
  author_id: 'u1',
  ...fields,
})
const GHOST = JSON.stringify({
  db: [
    {
      meta: { version: '5.0.0' },
      data: {
        posts: [
          ghostPost('1', {
            feature_image: '__GHOST_URL__/content/images/size/w600/bee.png',
            html: '<p>See <a href="__GHOST_URL__/post-2/">this</a></p><figure><iframe src="https://www.youtube.com/embed/abc"></iframe></figure><pre><code class="language-js">let x</code></pre>',
          }),
          ghostPost('2'),
          ghostPost('3', { visibility: 'paid' }),
          ghostPost('4', { status: 'scheduled' }),
          ghostPost('5', { html: '<p>Teaser</p><!--members-only--><p>Paid</p>' }),
        ],
        users: [
          {
            id: 'u1',
            slug: 'jane',
            name: 'Jane',
            email: 'SECRET@old.example',
            password: 'SECRET',
            bio: 'Write to SECRET@old.example',
          },
          { id: 'u2', slug: 'max', name: 'Max' },
        ],
        posts_authors: [
          { post_id: '1', author_id: 'u1', sort_order: 1 },
          { post_id: '1', author_id: 'u2', sort_order: 0 },
        ],
        tags: [
          { id: 't1', name: 'Bees' },
          { id: 't2', name: '#internal' },
        ],
        posts_tags: [
          { post_id: '1', tag_id: 't1' },
          { post_id: '1', tag_id: 't2' },
        ],
        settings: [
          { key: 'timezone', value: 'Asia/Tokyo' },
          { key: 'mailgun_api_key', value: 'SECRET' },
        ],
        api_keys: [{ secret: 'SECRET' }],
      },
    },
  ],
})

test.each([
  ['as Ghost writes it', GHOST],
  ['saved again as UTF-16', Buffer.from(`\ufeff${GHOST}`, 'utf16le')],
])('Ghost, %s', async (_, content) => {
  const blog = new Folder()
  blog.write('old/export.json', content)
  blog.write('old/content/images/bee.png', png)
  const result = await blog.json('import', 'old/export.json')
  expect(result).toMatchObject({ posts: 5, drafts: 3, authors: ['jane', 'max'], report: [] })
  expect(everythingWritten(blog, result)).not.toContain('SECRET')
  const site = await homepage(blog)
  expect(site['posts/max/post-1/index.html']).toMatch(
    /Max.* with .*<bdi>Jane[\s\S]*20 February 2020[\s\S]*bee.png[\s\S]*posts\/jane\/post-2\/[\s\S]*watch\?v=abc[\s\S]*language-js/,
  )
  expect(Object.keys(site).filter((path) => /^(?:tags\/|post-).*html$/.test(path))).toEqual([
    'post-1/index.html',
    'post-2/index.html',
    'tags/bees/index.html',
    'tags/index.html',
  ])
})

test.each([
  [
    'a WordPress export that is cut short',
    wxr([item(1), item(2)]).slice(0, -200),
    /not a whole WordPress export.*export it again/,
  ],
  ['a Ghost export that is cut short', GHOST.slice(0, -50), /not a whole Ghost export.*export it again/],
  ['other JSON', '{"name": "x"}', /has no posts of a Ghost export/],
  ['other XML', '<?xml version="1.0"?><rss><channel/></rss>', /not something that can be imported/],
  ['a zip file', 'PK\x03\x04', /Unpack a .zip first/],
])('%s gets a clear error, and nothing is written', async (_, content, message) => {
  const blog = new Folder()
  blog.write('export', content)
  expect((await blog.exits(1, 'import', 'export')).error).toMatch(message)
  expect(Object.keys(blog.files(''))).toEqual(['export'])
})

test.each(['an empty folder', 'a new blog'])(
  "a blog from Swarm's guide goes on at every old address, in %s",
  async (place) => {
    const node = await startNode()
    const { config, files } = await guideBlog(node, {
      Alice: [{ title: 'Hello', body: 'Old text', date: '2020-02-19T10:00:00.000Z' }],
      Bob: [],
    })
    const [old, blog] = [new Folder(), place === 'a new blog' ? await Folder.blog() : new Folder()]
    for (const [name, data] of Object.entries(files)) old.write(name, JSON.stringify(data))
    old.write('.env', `BEE_URL=${node.url}\nBATCH_ID=${node.batch}\n`)
    const result = await blog.json('import', old.dir)
    expect(everythingWritten(blog, result)).not.toContain(config.alice.privateKey)
    expect(await page(node.url, config.manifests.alice)).toBe('<h2>Hello</h2>')

    expect((await blog.json('publish')).authors).toMatchObject([
      { feedManifest: config.manifests.alice, feedIndex: 2 },
      { feedManifest: config.manifests.bob, feedIndex: 1 },
    ])
    expect(await blog.json('aggregate')).toMatchObject({ home: config.manifests.home, feedIndex: 1 })
    for (const name of ['alice', 'home'])
      expect(titlesIn(await page(node.url, config.manifests[name]))).toEqual(['Hello'])
    expect(JSON.parse(await page(node.url, config.manifests.index))).toMatchObject(files['authors.json'])
    await node.close()
  },
)

test.each(['\r\n', '\r'])('a WordPress export whose lines end in %j keeps its paragraphs', async (ending) => {
  const blog = new Folder()
  blog.write('old/export.xml', wxr([item(1, { body: 'One\n\nTwo' })]).replaceAll('\n', ending))
  await blog.json('import', 'old/export.xml')
  expect(Object.values(blog.files('content/jane')).join()).toContain('\nOne\n\nTwo')
})

test.each(['<!-- wp:premium-content/subscriber-view --><p>Paid</p>', '[private]Mine[/private]'])(
  'a WordPress post with %j is a draft',
  async (body) => {
    const blog = new Folder()
    blog.write('old/export.xml', wxr([item(1, { body }), item(2, {})]))
    expect(await blog.json('import', 'old/export.xml')).toMatchObject({ posts: 2, drafts: 1 })
  },
)
