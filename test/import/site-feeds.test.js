import { realpathSync } from 'node:fs'
import { expect, test } from 'vitest'
import { markdownFolder } from '../../dist/import/sources/markdown-folder.js'
import { dated, source } from '../support/migrate.js'

const JEKYLL_POST = { '_posts/2020-01-02-Hello.md': dated() }
const ZOLA = 'base_url = "https://old.example"\n'

test.each([
  [
    'Hugo',
    { 'hugo.toml': '', 'content/posts/Über.md': dated(), 'content/docs/a.md': dated() },
    ['/index.xml', '/posts/index.xml'],
    '/posts/%C3%BCber/',
  ],
  [
    'Hugo with a name for its feed, and a language in front',
    {
      'hugo.toml': 'defaultContentLanguageInSubdir = true\n[outputFormats.RSS]\nbaseName = "feed"',
      'content/blog/a/index.md': dated(),
    },
    ['/en/feed.xml', '/en/blog/feed.xml'],
    '/en/blog/a/',
  ],
  [
    'Hugo without feeds',
    { 'hugo.toml': 'disableKinds = ["RSS"]', 'content/posts/a.md': dated() },
    [],
    undefined,
  ],
  ['jekyll-feed', { '_config.yml': '', ...JEKYLL_POST }, ['/feed.xml'], '/2020/01/02/Hello'],
  [
    'jekyll-feed with a path',
    { '_config.yml': 'permalink: /news/:slug/\nfeed: {path: atom.xml}', ...JEKYLL_POST },
    ['/atom.xml'],
    '/news/Hello',
  ],
  [
    "Jekyll with a site's own template",
    { '_config.yml': '', 'rss.xml': '---\n---\n<guid>{{ post.url }}</guid>', ...JEKYLL_POST },
    ['/feed.xml', '/rss.xml'],
    '/2020/01/02/Hello.html',
  ],
  ['Zola', { 'config.toml': ZOLA, 'content/blog/a.md': dated() }, ['/atom.xml'], '/blog/a/'],
  [
    "Zola with a section's feed",
    {
      'config.toml': `${ZOLA}feed_filenames = ["rss.xml"]`,
      'content/blog/_index.md': '+++\ngenerate_feeds = true\n+++',
      'content/blog/a.md': dated(),
    },
    ['/rss.xml', '/blog/rss.xml'],
    '/blog/a/',
  ],
  [
    'Hexo',
    { '_config.yml': 'feed: {type: [atom, rss2]}', 'source/_posts/a.md': dated() },
    ['/atom.xml', '/rss2.xml'],
    '/2020/01/02/a/',
  ],
  [
    'Docusaurus',
    { 'docusaurus.config.js': '', 'blog/2020-01-02-a.md': dated() },
    ['/blog/rss.xml', '/blog/atom.xml'],
    '/blog/2020/01/02/a',
  ],
  ['Astro', { 'astro.config.mjs': '', 'src/content/blog/a.md': dated() }, ['/rss.xml'], '/blog/a/'],
  [
    'Astro with a route',
    { 'astro.config.mjs': '', 'src/pages/blog/feed.xml.ts': '', 'src/content/blog/a.md': dated() },
    ['/blog/feed.xml'],
    '/blog/a/',
  ],
  [
    'Eleventy',
    {
      'eleventy.config.js': 'c.addPlugin(feedPlugin, { outputPath: "/feed/all.xml" })',
      'posts/a.md': dated(),
    },
    ['/feed/all.xml'],
    '/posts/a/',
  ],
  [
    'MkDocs',
    { 'mkdocs.yml': 'plugins: [blog, rss]', 'docs/blog/posts/a.md': dated() },
    ['/feed_rss_created.xml', '/feed_rss_updated.xml'],
    '/blog/2020/01/02/hello/',
  ],
  ['a folder of Markdown', { 'a.md': dated() }, [], undefined],
])('the feeds of %s, and the id that they gave a post', (_, files, feeds, guid) => {
  const old = markdownFolder(realpathSync(source(files).dir), 'elsewhere')
  expect(old.feeds).toEqual(feeds)
  expect([...old.posts(() => {})].map((post) => post.guid)).toEqual([guid])
})
