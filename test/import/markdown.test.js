import { symlinkSync } from 'node:fs'
import { expect, test } from 'vitest'
import { Folder, slugsOf } from '../support/folder.js'
import { migrate, png, source } from '../support/migrate.js'

test('Hugo', async () => {
  const { result, site, notes, blog } = await migrate(
    {
      'hugo.toml':
        'title = "Old blog"\nbaseURL = "https://old.example/"\n[permalinks]\nposts = "/:year/:slug/"',
      'static/img/bee.png': png,
      'content/_index.md': 'Front page',
      'content/about.md': '---\ntitle: About\n---\nAbout us',
      'content/posts/bundle/photo.png': png,
      'content/posts/bundle/index.md':
        '+++\ntitle = "Bundle"\ndate = 2020-02-19\nauthors = ["Jane Doe <jane@old.example>", "Max"]\ncategories = ["Bees"]\naliases = ["/older/"]\n+++\n![](photo.png)',
      'content/posts/wip.md': '---\ndraft: true\nauthor: Max\n---\nNot yet',
      'content/posts/tags.md': [
        '---\ntitle: Short codes\ndate: 2021-01-01\nauthor: J. Doe\nseries: one\n---',
        '{{< figure src="/img/bee.png" caption="A bee" >}}',
        '{{< highlight go >}}\nfunc main() {}\n{{< /highlight >}}',
        '[Other]({{< ref "bundle" >}}) [by URL](/2020/bundle/) [elsewhere](/shop/) {{< youtube abc123 >}}',
        '{{% notice warning %}}\nInner **text**\n{{% /notice %}}',
        '`{{</* literal */>}}`',
      ].join('\n\n'),
    },
    '--rename',
    'J. Doe=jane-doe',
  )
  expect(result).toMatchObject({
    source: 'Hugo',
    posts: 3,
    pages: 1,
    drafts: 1,
    authors: ['jane-doe', 'max'],
  })
  for (const expected of [
    /<img src=".\/bee.png" alt="A bee"/,
    /language-go"><span class="hljs-function">/,
    /posts\/jane-doe\/bundle\/">Other<\/a> <a href="[./]+posts\/jane-doe\/bundle\/">by URL<\/a> <a href="https:\/\/old.example\/shop\/"/,
    /href="https:\/\/www.youtube.com\/watch\?v=abc123"/,
    /Inner <strong>text/,
    /<code>\{\{&lt; literal &gt;\}\}<\/code>/,
  ])
    expect(site['posts/jane-doe/tags/index.html']).toMatch(expected)
  expect(site['posts/jane-doe/bundle/index.html']).toMatch(
    /Jane Doe.* with .*<bdi>Max[\s\S]*19 February 2020[\s\S]*photo.png[\s\S]*tags\/bees/,
  )
  for (const path of ['2020/bundle', 'older'])
    expect(site[`${path}/index.html`]).toContain('posts/jane-doe/bundle/')
  expect(site['about/index.html']).toMatch(/Old blog[\s\S]*About us/)
  expect(notes).toMatch(/_index.md: is a list page[\s\S]*tags.md.*series/)
  expect(Object.values(blog.files('content')).join()).not.toContain('jane@')
})

test('Jekyll', async () => {
  const { site, blog } = await migrate({
    '_config.yml': 'permalink: pretty\nauthor:\n  name: Site Owner\n  email: owner@old.example',
    'assets/bee.png': png,
    'README.md': 'Not a post',
    '_drafts/idea.md': 'An idea',
    '_posts/2019-03-04-first.markdown': '---\ntitle: First\ntags: a b\ncategory: news\n---\nHello',
    '_posts/2019-03-05-second.md':
      '---\nredirect_from: [/two.html]\n---\n[first]({% post_url 2019-03-04-first %}) ![b]({{ "/assets/bee.png" | relative_url }})\n\n{% highlight ruby linenos %}\nputs 1\n{% endhighlight %}\n\n{% raw %}`{{ kept }}`{% endraw %} {{ page.other }}',
  })
  expect(site['posts/site-owner/second/index.html']).toMatch(
    /5 March 2019[\s\S]*site-owner\/first\/">first<\/a> <img src=".\/bee.png"[\s\S]*language-ruby[\s\S]*\{\{ kept \}\}/,
  )
  expect(
    ['news/2019/03/04/first/index.html', 'two.html', 'tags/b/index.html'].filter((path) => !site[path]),
  ).toEqual([])
  expect(blog.read('content/site-owner/idea.md')).toContain('draft: true')
})

test.each([
  [
    'Zola',
    {
      'config.toml': 'base_url = "https://old.example"',
      'static/bee.png': png,
      'content/blog/2020-02-19-hello.md':
        '+++\ntitle = "Hello"\n[taxonomies]\ntags = ["Bees"]\n+++\n{{ image(src="/bee.png") }} [self](@/blog/2020-02-19-hello.md)',
    },
    'blog/hello',
  ],
  [
    'Eleventy',
    {
      '.eleventy.js': '',
      'img/bee.png': png,
      'writing/hello.md':
        '---\ntitle: Hello\ndate: 2020-02-19\ntags: [post, Bees]\n---\n{% image "/img/bee.png", "A bee" %}',
    },
    'writing/hello',
  ],
  [
    'Astro',
    {
      'astro.config.mjs': '',
      'src/assets/bee.png': png,
      'src/content/blog/hello.mdx':
        "---\ntitle: Hello\npubDate: 'Feb 19 2020'\ntags: [Bees]\n---\nimport { Image } from 'astro:assets'\nimport bee from '../../assets/bee.png'\n\n<Aside type=\"tip\">\n    Inside\n</Aside>\n\n<Image src={bee} alt=\"A bee\" />",
    },
    'blog/hello',
  ],
  [
    'Next.js',
    {
      'next.config.js': '',
      'public/bee.png': png,
      '_posts/hello.md':
        '---\ntitle: Hello\ndate: "2020-02-19T05:35:07.322Z"\ncoverImage: /bee.png\ntags: Bees\n---\nText',
    },
    'posts/hello',
  ],
])('%s', async (name, files, oldUrl) => {
  const { result, site } = await migrate(files, '--author', 'ann')
  expect(result).toMatchObject({ source: name, posts: 1 })
  expect(site['posts/ann/hello/index.html']).toMatch(
    /19 February 2020[\s\S]*<img src=".\/bee.png"[\s\S]*tags\/bees/,
  )
  expect(site[`${oldUrl}/index.html`]).toContain('posts/ann/hello/')
})

test('importing twice makes no duplicates and overwrites no edits, even after a rename', async () => {
  const old = source({ 'a.md': '# A\n\nOne', 'b.md': '# B\n\nTwo' })
  const blog = await Folder.blog(['alice'])
  await blog.json('post', 'alice', 'B', 'Mine')
  await blog.json('import', old.dir)
  blog.write('content/alice/moved.md', `${blog.read('content/alice/a.md')}\nEdited`)
  blog.remove('content/alice/a.md')
  const before = blog.files('content')
  expect(await blog.json('import', old.dir)).toMatchObject({ posts: 0, existing: 2 })
  expect(blog.files('content')).toEqual(before)
  await blog.json('publish')
  expect(slugsOf(await blog.json('read'), 'alice')).toEqual(['b', 'b-2', 'moved'])
})

test('what cannot be read arrives as a draft, and no link copies a file from outside the source', async () => {
  const outside = source({ 'secret.png': 'SECRET' })
  const old = source({
    '.env': 'SECRET',
    'bad.md': '---\ntags: [a\n---\nPrecious',
    'when.md': '---\ndate: 03/04/2025\n---\nText',
    'links.md': `![](link.png) ![](${outside.path('secret.png')}) [](.env)`,
  })
  symlinkSync(outside.path('secret.png'), old.path('link.png'))
  const blog = new Folder()
  expect((await blog.exits(2, 'import', old.dir)).error).toContain('--author')
  expect(blog.has('content')).toBe(false)
  expect(await blog.json('import', old.dir, '--author', 'ann')).toMatchObject({ posts: 3, drafts: 2 })
  expect(blog.read('content/ann/bad.md')).toMatch(/draft: true[\s\S]*Precious/)
  expect(Object.values(blog.files('content')).join()).not.toContain('SECRET')
})

test('a hundred authors need only publish and aggregate', async () => {
  const files = Array.from({ length: 100 }, (_, n) => [
    `p${n}.md`,
    `---\nauthor: Writer ${n}\ndate: 2020-01-01\n---\nText`,
  ])
  const { site } = await migrate(Object.fromEntries(files))
  expect(JSON.parse(site['blog.json']).authors).toHaveLength(100)
  expect(site['authors/writer-99/index.html']).toContain('Writer 99')
})

test('a comment stays a comment, whatever tags it holds', async () => {
  const text = '<!--\n{{< letter >}}\nSECRET\n-->\n\n{{< comment >}}SECRET{{< /comment >}}\n\nShown'
  const { site } = await migrate({ 'content/a.md': `---\ntitle: A\nauthor: Ann\n---\n${text}` })
  expect(site['posts/ann/a/index.md']).toContain('Shown')
  expect(site['posts/ann/a/index.md']).not.toContain('SECRET')
})
