import { expect, test } from 'vitest'
import { dated, imported, migrate, png } from '../support/migrate.js'

const SETTINGS = `site_name: Old
site_url: !ENV [SITE_URL, 'https://old.example/']
site_description: !ENV DESCRIPTION
plugins:
  - search
  - blog
markdown_extensions:
  - pymdownx.emoji:
      emoji_index: !!python/name:material.extensions.emoji.twemoji
`

test('a blog keeps its dates, authors, addresses and links, and its docs stay behind', async () => {
  const { result, site, blog, notes } = await migrate({
    'mkdocs.yml': SETTINGS,
    'docs/index.md': '# Welcome',
    'docs/setup/install.md': '# Install',
    'docs/assets/bee.png': png,
    'docs/blog/index.md': '# Blog',
    'docs/blog/.authors.yml':
      'authors:\n  ann: {name: Ann One, description: Keeps bees}\n  ben: {name: Ben Two}',
    'docs/blog/posts/first.md':
      '---\ndate:\n  created: 2021-02-18\n  updated: 2021-04-13\nauthors: [ann, ben]\ncategories: [Bees]\n---\n\n# Spring & plans\n\n## A - B',
    'docs/blog/posts/2022/.meta.yml': 'authors: [ben]\ncategories: [Later]',
    'docs/blog/posts/2022/second.md':
      '---\ndate: 2022-01-01\ncategories: [Own]\n---\n# Second\n\n[first](../first.md#a-b) [how](../../../setup/install.md#pip)\n\n![Bee](../../../assets/bee.png){ width="300" loading=lazy }',
  })
  expect(result).toMatchObject({ source: 'MkDocs', posts: 2, pages: 0, drafts: 0, authors: ['ann', 'ben'] })
  expect(JSON.parse(blog.read('blog.config.json')).title).toBe('Old')
  expect(blog.read('blog.config.json')).not.toContain('DESCRIPTION')
  expect(blog.read('content/ann/_profile.md')).toMatch(/name: Ann One[\s\S]*Keeps bees/)
  expect(blog.read('content/ann/first.md')).toMatch(
    /date: 2021-02-18\nupdated: 2021-04-13\ntags: \[Bees\]\nwith: \[Ben Two\][\s\S]*\n# Spring & plans\n/,
  )
  expect(site['blog/2021/02/18/spring--plans/index.html']).toContain('posts/ann/first/')
  expect(site['posts/ann/first/index.html']).toContain('id="a-b"')
  expect(blog.read('content/ben/second.md')).toContain('tags: [Own, Later]')
  expect(site['posts/ben/second/index.html']).toMatch(
    /ann\/first\/#a-b">first.*href="https:\/\/old.example\/setup\/install\/#pip"[\s\S]*bee.png"[^>]*width="300"/,
  )
  expect(notes).toMatch(/setup\/install.md: is no post/)
})

const blogWith = (options) => `plugins:\n  blog:\n    ${options.join('\n    ')}`

test.each([
  ['/2020/01/02/hello', blogWith(['blog_dir: .']), 'docs/posts/a.md', ''],
  [
    '/news/2020/01/02/own',
    `docs_dir: src\n${blogWith(['blog_dir: news'])}`,
    'src/news/posts/a.md',
    'slug: own',
  ],
  ['/blog/a', blogWith(['post_dir: articles', 'post_url_format: "{file}"']), 'docs/articles/a.md', ''],
  ['/blog/20-1/hello', blogWith(['post_url_date_format: yy-M']), 'docs/blog/posts/a.md', ''],
  [
    '/blog/wild-bees/hello',
    blogWith(['post_url_format: "{categories}/{slug}"']),
    'docs/blog/posts/a.md',
    'categories: [Wild Bees, Other]',
  ],
  [
    '/blog/2020/01/02/Hello',
    blogWith(['post_slugify: !!python/object/apply:pymdownx.slugs.slugify {}']),
    'docs/blog/posts/a.md',
    '',
  ],
  [
    '/blog/2020/01/02/hello.html',
    'use_directory_urls: false\nplugins: [material/blog]',
    'docs/blog/posts/a.md',
    '',
  ],
  ['/blog/2020/01/02/hello', 'INHERIT: base.yml', 'docs/blog/posts/a.md', ''],
  ['/blog/a', 'site_name: No plugin', 'docs/blog/a.md', ''],
])('the old URL %s is kept', async (url, settings, path, fields) => {
  const { posts } = await imported({
    'mkdocs.yml': settings,
    'base.yml': 'plugins: [blog]',
    [path]: dated(fields),
  })
  expect(Object.values(posts)).toEqual([expect.stringContaining(`aliases: ["${url}"]`)])
})

test('only what the site showed is published', async () => {
  const post = (name, fields) => [`docs/blog/posts/${name}.md`, dated(fields)]
  const { names, shown } = await imported({
    'mkdocs.yml': `${SETTINGS}exclude_docs: |\n  _*.md  # parts\n  !_ok.md\n  /blog/posts/old/\ndraft_docs: |\n  drafts/`,
    'docs/blog/posts/wip/.meta.yml': 'draft: true',
    ...Object.fromEntries([
      ...['_ok', '_part', 'old/gone', 'drafts/idea', 'wip/inherits'].map((name) => post(name)),
      post('own', 'draft: true'),
    ]),
  })
  expect(names).toEqual(['idea', 'inherits', 'ok', 'own'])
  expect(shown).toEqual(['ok'])
})

test('a snippet is reported, in the text and in code', async () => {
  const body = '--8<-- "intro.md"\n\n``` { .py .no-copy }\n--8<-- "run.py"\n```'
  const { result, posts } = await imported({
    'mkdocs.yml': SETTINGS,
    'docs/blog/posts/a.md': dated('', body),
  })
  expect(result.report.map(({ message }) => message).join()).toMatch(/run.py[\s\S]*intro.md/)
  expect(posts.a).toMatch(/<!-- .*intro.md" -->\n\n```py\n--8<-- "run.py"\n```/)
})

test("front matter that only the generators' YAML takes is read", async () => {
  const fields = 'description: "Runs\non"\ncSpell:ignore: apiary'
  const { posts, shown } = await imported({ 'mkdocs.yml': SETTINGS, 'docs/blog/posts/a.md': dated(fields) })
  expect(shown).toEqual(['a'])
  expect(posts.a).toContain('summary: Runs on')
})
