import { describe, expect, test } from 'vitest'
import { dated, imported } from '../support/migrate.js'

const HUGO = { 'hugo.toml': 'baseURL = "https://old.example/"\n' }
const JEKYLL = { '_config.yml': 'url: https://old.example\n' }
const ELEVENTY = { 'eleventy.config.js': 'export default {}' }
const ASTRO = { 'astro.config.mjs': 'export default { site: "https://old.example" }' }
const DOCUSAURUS = { 'docusaurus.config.js': 'module.exports = { url: "https://old.example" }' }

describe('only what the old site showed as a post is published', () => {
  test.each([
    [
      'Hugo',
      {
        'hugo.toml':
          "ignoreFiles = ['secret']\ndisableLanguages = ['de']\n[[cascade]]\ndraft = true\n[cascade.target]\npath = '/posts/soon/**'",
        'content/posts/ok.md': dated(),
        'content/posts/embargo.md': dated('publishDate: 2999-01-01'),
        'content/posts/expired.md': dated('expiryDate: 2021-01-01'),
        'content/posts/never.md': dated('build:\n  render: never'),
        'content/posts/headless/index.md': dated('headless: true'),
        'content/posts/headless/resource.md': dated(),
        'content/posts/secret.md': dated(),
        'content/posts/off.de.md': dated(),
        'content/posts/soon/targeted.md': dated(),
        'content/wip/_index.md': '---\ncascade:\n  draft: true\n---',
        'content/wip/cascaded.md': dated(),
        'content/docs/manual.md': dated(),
      },
      ['cascaded', 'embargo', 'expired', 'headless', 'never', 'off-de', 'targeted'],
    ],
    [
      'Zola',
      {
        'config.toml': 'base_url = "https://old.example"\nignored_content = ["*.wip.md"]',
        'content/blog/ok.md': dated(),
        'content/blog/a.wip.md': dated(),
        'content/blog/later/_index.md': '+++\ndraft = true\n+++',
        'content/blog/later/inside.md': dated(),
      },
      ['inside'],
    ],
    [
      'Jekyll',
      {
        '_config.yml':
          'exclude: [internal]\ncollections:\n  staff:\n    output: false\n  events:\n    output: true\ndefaults:\n- scope: {path: _posts/held}\n  values: {published: false}',
        '_posts/2020-01-02-ok.md': dated(),
        '_posts/2020-01-02-no.md': dated('published: false'),
        '_posts/held/2020-01-02-default.md': dated(),
        '_posts/_old/2020-01-02-old.md': dated(),
        '_posts/undated.md': dated(),
        '_drafts/idea.md': dated(),
        'internal/notes.md': dated(),
        '_staff/rota.md': dated(),
        '_events/fair.md': dated(),
        'archive.md': '---\ntitle: All\n---\n{% for post in site.posts %}{{ post.title }}{% endfor %}',
      },
      ['default', 'idea', 'no', 'undated'],
    ],
    [
      'Hexo',
      {
        '_config.yml': 'skip_render: [_posts/raw.md]',
        'source/_posts/ok.md': dated().slice(4),
        'source/_posts/raw.md': dated(),
        'source/_posts/_hidden.md': dated(),
        'source/_drafts/idea.md': dated(),
        'source/docs/a.md': dated(),
        'scaffolds/post.md': dated(),
      },
      ['idea'],
    ],
    [
      'Docusaurus',
      {
        ...DOCUSAURUS,
        'blog/ok.md': dated(),
        'blog/_part.md': dated(),
        'blog/quiet.md': dated('unlisted: true'),
        'docs/intro.md': dated(),
      },
      ['quiet'],
    ],
    [
      'Eleventy',
      {
        ...ELEVENTY,
        '.eleventyignore': 'posts/ignored.md',
        'posts/ok.md': '---json\n{"date": "2020-01-02", "author": "Ann"}\n---\nText.',
        'posts/ignored.md': dated(),
        'posts/script.md': '---js\nconst date = "2020-01-02";\nconst draft = true;\n---\nText.',
        'posts/computed.md': '---js\n{ date: "2020-01-02", draft: process.env.CI }\n---\nText.',
        'posts/unwritten.md': dated('permalink: false'),
        'posts/wip/wip.json': '{"draft": true}',
        'posts/wip/inherits.md': dated(),
      },
      ['computed', 'inherits', 'script', 'unwritten'],
    ],
    [
      'Astro',
      {
        ...ASTRO,
        'content/posts/ok.md': dated(),
        'content/posts/_wip.md': dated(),
        'src/content/docs/index.mdx': 'Welcome',
        'src/content/docs/guide.md': dated(),
      },
      ['wip'],
    ],
    [
      'Obsidian',
      {
        '.obsidian/app.json': '{}',
        'ok.md': dated('publish: true'),
        'Diary.md': dated(),
        'Templates/Post.md': dated('publish: true'),
        'Books.md': '![[Books.base]]',
      },
      ['diary'],
    ],
  ])('%s', async (generator, files, drafts) => {
    const { result, names, shown } = await imported(files, '--author', 'ann')
    expect(result.source).toBe(generator)
    expect(shown).toEqual(['ok'])
    expect(names.filter((name) => name !== 'ok')).toEqual(drafts)
  })
})

test.each([
  ['/news/hello', { '_config.yml': 'permalink: news/:title/', '_posts/2020-01-02-hello.md': dated() }],
  ['/bees/2020/01/02/hello.html', { ...JEKYLL, 'bees/_posts/2020-01-02-hello.md': dated() }],
  ['/2020/01/02/Hello-You', { '_config.yml': 'title: x', 'source/_posts/Hello-You.md': dated() }],
  [
    '/news/2020/hello.html',
    {
      '_config.yml': 'permalink: news/:year/:title.html\nnew_post_name: :year-:month-:day-:title.md',
      'source/_posts/2020-01-02-hello.md': dated(),
    },
  ],
  ['/blog/2020/01/02/hello', { ...DOCUSAURUS, 'blog/2020-01-02-hello/index.md': dated() }],
  [
    '/news/own',
    {
      'docusaurus.config.ts':
        'export default { presets: [["classic", { blog: { routeBasePath: "news" } }]] }',
      'blog/a.md': dated('slug: own'),
    },
  ],
  [
    '/zh/2020/hello',
    {
      'hugo.toml': '[permalinks]\nposts = "/:year/:slug/"\n[languages.zh]\ncontentDir = "content/zh"',
      'content/zh/posts/a.md': dated(),
    },
  ],
  [
    '/zh/posts/a", "/posts/a',
    {
      'hugo.toml':
        '[languages.en]\ncontentDir = "content"\n[languages.zh]\ncontentDir = "content/posts"\n[languages.zh.permalinks]\n"/" = "/posts/:filename"',
      'content/posts/a.md': dated(),
    },
  ],
  ['/posts/my-post.html', { 'hugo.toml': 'uglyURLs = true', 'content/posts/My Post.md': dated() }],
  [
    '/blog/uber',
    { 'config.toml': 'base_url = "https://old.example"', 'content/blog/2020-01-02-Über.md': dated() },
  ],
  [
    '/2020/hello',
    {
      ...ELEVENTY,
      'posts/a.md': dated('permalink: "/{{ page.date | date: \'%Y\' }}/{{ title | slugify }}/"'),
    },
  ],
  [
    '/posts/my-post',
    { ...ASTRO, 'src/pages/posts/[slug].astro': '', 'src/content/blog/My Post.md': dated() },
  ],
  ['/notes/a', { ...ASTRO, 'src/pages/notes/[...id].astro': '', 'src/content/blog/a.md': dated() }],
  ['/writing/a', { 'next.config.js': '', 'app/writing/[slug]/page.tsx': '', 'content/a.mdx': dated() }],
  ['/blog/a', { ...ASTRO, 'src/content/docs/blog/a.md': dated() }],
])('the old URL %s is kept', async (url, files) => {
  expect(Object.values((await imported(files)).posts)).toEqual([
    expect.stringContaining(`aliases: ["${url}"]`),
  ])
})

test.each([
  [
    '_data/authors.yml',
    'ann: {name: Ann Example}',
    { ...JEKYLL, '_posts/2020-01-02-a.md': '---\nby: ann\n---\nText' },
  ],
  ['_authors/ann.md', '---\nname: Ann Example\n---', { ...JEKYLL, '_posts/2020-01-02-a.md': dated() }],
  [
    'blog/authors.yml',
    'ann: {name: Ann Example}',
    { ...DOCUSAURUS, 'blog/2020-01-02-a.md': '---\nauthors: [ann]\n---\nText' },
  ],
  ['_data/people.yml', '- id: ann\n  name: Ann Example', { ...JEKYLL, '_posts/2020-01-02-a.md': dated() }],
  ['data/authors/ann.json', '{"name": "Ann Example"}', { ...HUGO, 'content/posts/a.md': dated() }],
])('a name is read from %s', async (path, text, files) => {
  const { blog, result } = await imported({ ...files, [path]: text })
  expect(result).toMatchObject({ authors: ['ann'], posts: 1, drafts: 0 })
  expect(blog.read('content/ann/_profile.md')).toContain('name: Ann Example')
})

test.each([
  ['Ann and Bob', '[Bob]'],
  ['Ann, Bob, and Cy', '[Bob, Cy]'],
  ['Ann & Bob', '[Bob]'],
])('"%s" is several people', async (byline, others) => {
  const { result, posts } = await imported({ 'a.md': dated().replace('Ann', byline) })
  expect(result.authors).toEqual(['ann'])
  expect(posts.a).toContain(`with: ${others}`)
})

test("the site's settings come along, and a post by nobody is a draft that is named", async () => {
  const { blog, result, shown } = await imported({
    '_config.yml': 'title: Bienen\ndescription: Vom Stand\nlang: de_DE\ntimezone: Europe/Berlin',
    '_posts/2020-01-02-a.md': dated(),
    '_posts/2020-01-02-b.md': dated().replace('Ann', 'Bob'),
    '_posts/2020-01-02-orphan.md': '---\ntitle: Whose\n---\nText',
  })
  expect(JSON.parse(blog.read('blog.config.json'))).toMatchObject({
    title: 'Bienen',
    description: 'Vom Stand',
    lang: 'de-DE',
    timezone: 'Europe/Berlin',
  })
  expect(shown).toEqual(['a', 'b'])
  expect(result.stderr).toMatch(/orphan.md: it arrives as a draft, since it names no author/)
})

test.each([
  [
    'JSON on one line',
    { ...HUGO, 'content/posts/no.md': '{"title": "A }", "date": "2020-01-02", "draft": true}\nText' },
  ],
  [
    "a key of the site's own",
    {
      'hugo.toml': '[frontmatter]\nexpiryDate = ["until", ":default"]',
      'content/posts/no.md': dated('until: 2021-01-01'),
    },
  ],
  [
    'a mount',
    {
      'hugo.toml': '[[module.mounts]]\nsource = "content"\ntarget = "content"\nfiles = ["! posts/own/**"]',
      'content/posts/own/no.md': dated(),
    },
  ],
  [
    'a computed field',
    { ...ELEVENTY, 'content/posts/no.md': dated('eleventyComputed:\n  permalink: false') },
  ],
  [
    'a data file',
    {
      ...ELEVENTY,
      'content/posts/no.md': dated(),
      'content/posts/no.11tydata.js': 'export default { permalink: false }',
    },
  ],
  [
    'a call in the config',
    { 'eleventy.config.js': 'c.ignores.add("content/posts/no.md")', 'content/posts/no.md': dated() },
  ],
  [
    "a loader's pattern",
    {
      ...ASTRO,
      'src/content.config.ts': 'glob({ pattern: ["**/*.{md,mdx}", "!own/**"], base: "./content/posts" })',
      'content/posts/own/no.md': dated(),
    },
  ],
  [
    "a plugin's list",
    {
      'docusaurus.config.js': 'export default { blog: { path: "content/posts", exclude: ["**/own/**"] } }',
      'content/posts/own/no.md': dated(),
    },
  ],
])('a post that is hidden by %s is not published', async (_, files) => {
  expect((await imported({ ...files, 'content/posts/ok.md': dated() }, '--author', 'ann')).shown).toEqual([
    'ok',
  ])
})
