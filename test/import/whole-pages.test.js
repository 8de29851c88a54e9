import { join } from 'node:path'
import { expect, test } from 'vitest'
import { Folder } from '../support/folder.js'
import { dated, imported, migrate, png, source } from '../support/migrate.js'

const HUGO = { 'hugo.toml': 'baseURL = "https://old.example/"\n' }
const JEKYLL = { '_config.yml': 'url: https://old.example\npermalink: news/:title/' }

const ghostExport = (html) =>
  JSON.stringify({
    db: [
      {
        data: {
          users: [{ id: '1', name: 'Ann', slug: 'ann' }],
          posts: [
            {
              id: 'p',
              author_id: '1',
              title: 'Hello',
              slug: 'hello',
              status: 'published',
              published_at: '2020-01-02T10:00:00.000Z',
              html,
            },
          ],
        },
      },
    ],
  })

test.each([
  '{{< admonition danger >}}\nCareful.\n{{< /admonition >}}',
  '{{% notice style="error" %}}Careful.{{% /notice %}}',
  '{% note danger %}\nCareful.\n{% endnote %}',
  '<Aside type="caution">\n  Careful.\n</Aside>',
  '> Careful.\n{: .prompt-danger }',
  '```ad-danger\nCareful.\n```',
  '!!! danger\n    Careful.',
])('%j becomes an alert', async (body) => {
  const { posts } = await imported({ ...HUGO, 'content/posts/a.md': dated('', body) })
  expect(posts.a).toContain('> [!CAUTION]\n> Careful.')
})

test('template comments, conditions and the working folder are published nowhere', async () => {
  const body =
    '{% comment %}SECRET `a`\n\n```\nSECRET\n```\n{% endcomment %}{% if site.dev %}SECRET{% endif %}\n\n[next](other/)'
  const { site } = await migrate({ ...JEKYLL, '_posts/2020-01-02-hello.md': dated('', body) })
  expect(Object.values(site).join()).not.toMatch(/secret/i)
  expect(site['posts/ann/hello/index.html']).toContain('href="https://old.example/news/hello/other/"')
})

test('an MDX post keeps its cover, pictures, video, and the Markdown inside its HTML', async () => {
  const body = [
    "import photo from '../../assets/a.png'",
    '<YouTube id="abcdefghijk" />',
    '<Image src={photo} alt="Photo" />',
    '<div className="row">\n  <div>\n    ![Maple](/b.png)\n  </div>\n</div>',
    '<pre>see <a href="/guide/">the guide</a> [not](/a/link)</pre>',
  ].join('\n\n')
  const { site } = await migrate({
    'astro.config.mjs': 'export default { site: "https://old.example" }',
    'src/assets/a.png': png,
    'public/b.png': png,
    'src/content/blog/a.mdx': dated('cover:\n  light: "@/assets/a.png"', body),
  })
  expect(site['posts/ann/a/index.html']).toMatch(
    /a\.png[\s\S]*youtu[\s\S]*alt="Photo"[\s\S]*alt="Maple"[\s\S]*href="https:\/\/old.example\/guide\/"[\s\S]*\[not\]\(\/a\/link\)/,
  )
})

test("a link leads to the new post, and to a heading by the old generator's id", async () => {
  const { site } = await migrate({
    '_config.yml': 'url: https://old.example',
    'source/_posts/a.md': dated(
      '',
      '[by URL](https://old.example/2020/01/02/b/#What-s-New) {% post_link b "by tag" %}',
    ),
    'source/_posts/b.md': dated('', "## What's New"),
  })
  expect(site['posts/ann/a/index.html']).toMatch(/ann\/b\/#What-s-New">by URL.*ann\/b\/">by tag/)
  expect(site['posts/ann/b/index.html']).toContain('id="What-s-New"')
})

test("a vault's links, pictures and properties", async () => {
  const { site } = await migrate({
    '.obsidian/app.json': '{}',
    'files/bee.png': png,
    'notes/First.md': dated('categories: ["[[Places]]"]', '[[Other name|there]] ![[bee.png]]'),
    'Second note.md': dated('aliases: [Other name]'),
  })
  expect(site['posts/ann/first/index.html']).toMatch(/second-note\/">there<\/a>[\s\S]*bee.png/)
  expect(site['posts/ann/first/index.html']).not.toContain('[[')
})

test.each([
  [
    '<figure class="kg-card kg-bookmark-card"><a href="https://other.example/"><div class="kg-bookmark-title">Title</div><div>More</div><img src="https://other.example/i.png"></a></figure>',
    '[Title](https://other.example/)',
  ],
  [
    '<div class="kg-card kg-button-card"><a href="https://other.example/">Go</a></div>',
    '[Go](https://other.example/)',
  ],
  [
    '<div class="kg-card kg-callout-card"><div class="kg-callout-text">Mind <b>this</b></div></div>',
    '> [!NOTE]\n> Mind **this**',
  ],
])("Ghost's card %# is plain Markdown", async (html, markdown) => {
  const blog = new Folder()
  blog.write('old/export.json', ghostExport(html))
  await blog.json('import', 'old/export.json')
  expect(blog.read('content/ann/hello.md').split('---\n').at(-1).trim()).toBe(markdown)
})

test('a second import with --media brings what the first lacked, and keeps the edits', async () => {
  const blog = new Folder()
  blog.write('old/export.json', ghostExport('<img src="/content/images/a.png" alt="A">'))
  expect((await blog.json('import', 'old/export.json')).stderr).toMatch(/the image .* is missing.*--media/)
  blog.write('content/ann/hello.md', `${blog.read('content/ann/hello.md')}\nEdited.`)
  const media = source({ 'images/a.png': png }).dir
  expect(await blog.json('import', 'old/export.json', '--media', media)).toMatchObject({
    posts: 0,
    existing: 1,
    mended: 1,
  })
  expect(blog.read('content/ann/hello.md')).toMatch(/!\[A\]\(media\/.*a.png\)\s+Edited/)
  expect((await blog.json('publish')).stderr).toBe('')
})

test('a sitemap corrects the guesses, and tells which addresses do not arrive', async () => {
  const paths = ['', 'posts/a/', 'elsewhere/b/', 'tags/bees/', 'docs/manual/', 'gone/']
  const map = source({
    'map.xml': `<urlset>${paths.map((path) => `<url><loc>https://old.example/${path}</loc></url>`).join('')}</urlset>`,
  })
  const { result, posts } = await imported(
    {
      ...HUGO,
      'content/posts/a.md': dated(),
      'content/posts/b.md': dated(),
      'content/docs/manual.md': dated(),
    },
    '--sitemap',
    join(map.dir, 'map.xml'),
  )
  expect(result.oldUrls).toEqual({ total: 3, arriving: 2, others: 1, missing: ['/gone/'] })
  expect(posts.b).toContain('"/elsewhere/b"')
})

test('many warnings are grouped, worst first, and whole in the JSON and in a file', async () => {
  const files = Object.fromEntries(
    Array.from({ length: 30 }, (_, i) => [
      `p${i}.md`,
      dated(`odd${i}: x`, `![](https://other.example/${i}.png)`),
    ]),
  )
  const { blog, result } = await imported({ ...files, 'z.md': dated('', '![](lost.png)') })
  expect(result.report).toHaveLength(31)
  expect(result.stderr.match(/^warning.*/gm)).toEqual([
    expect.stringContaining('lost.png'),
    expect.stringMatching(/30 like this: .*odd0/),
  ])
  expect(blog.read('.blog/reports/import.txt').trim().split('\n')).toHaveLength(31)

  const published = await blog.json('publish')
  expect(published.warnings).toHaveLength(31)
  expect(published.stderr.match(/^warning/gm)).toHaveLength(2)
})

test.each([
  ['a.md', '{::comment}\nSECRET\n{:/comment}'],
  ['a.md', '{{< todo >}}SECRET{{< /todo >}}'],
  ['a.md', '<div style="display: none"><div>SECRET</div>SECRET</div>'],
  ['a.md', '<p hidden>SECRET</p>'],
  ['a.mdx', '{false && <p>{"a"} SECRET</p>}'],
  ['a.html', '<p>One</p><p hidden>SECRET</p>'],
  ['a.html', '<p hidden>{{< own >}} SECRET</p>'],
])('in %s, %j stays unseen', async (name, part) => {
  const { site } = await migrate({
    ...HUGO,
    [`content/posts/${name}`]: dated('', `${part}\n\n<p title="not hidden here">Shown</p>`),
  })
  expect(Object.values(site).join()).not.toMatch(/secret/i)
  expect(site['posts/ann/a/index.html']).toContain('Shown')
})

test("Docusaurus's admonitions nest, and take attributes", async () => {
  const body = '::::info\nOuter\n:::danger\nInner\n:::\n::::\n\n:::note[Own title]{#id}\nText\n:::'
  const { site } = await migrate({ 'docusaurus.config.js': '', 'blog/a.md': dated('', body) })
  expect(site['posts/ann/a/index.html']).toMatch(/>Own title</)
  expect(site['posts/ann/a/index.html']).not.toMatch(/:::|\{#id/)
})

test('a second import with a sitemap adds the addresses that the first did not know', async () => {
  const old = source({
    ...HUGO,
    'content/posts/a.md': dated(),
    'map.txt': 'https://old.example/notes/a/',
  }).dir
  const blog = new Folder()
  await blog.json('import', old)
  expect(await blog.json('import', old, '--sitemap', join(old, 'map.txt'))).toMatchObject({
    mended: 1,
    oldUrls: { arriving: 1 },
  })
  expect(blog.read('content/ann/a.md')).toContain('aliases: ["/posts/a", "/notes/a"]')
})

test('a pointer of Git LFS is not taken for the picture', async () => {
  const { result, blog } = await imported({
    'a.md': dated('', '![](a.png)'),
    'a.png': 'version https://git-lfs.github.com/spec/v1\noid sha256:0\n',
  })
  expect(result.stderr).toContain('git lfs pull')
  expect(Object.keys(blog.files('content')).join()).not.toContain('a.png')
})
