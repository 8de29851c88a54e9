import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { escapeHtml } from '../../dist/post/text.js'
import { Folder } from '../support/folder.js'
import { raw } from '../support/host.js'
import { picture } from '../support/rich-blog.js'
import { siteOf } from '../support/site.js'
import { zipOf } from '../support/zip.js'

const png = await picture(20, 10).png().toBuffer()

/** `files` are zipped, unless they are one text. */
async function imported(files, ...flags) {
  const [old, blog] = [new Folder(), new Folder()]
  old.write('export', typeof files === 'string' ? files : zipOf(files))
  const result = await blog.json('import', old.path('export'), ...flags)
  const content = blog.files('content')
  return {
    ...result,
    blog,
    written: Object.entries(content).flat().join(),
    body: (path) =>
      String(content[path])
        .replace(/^---\n[\s\S]*?\n---\n\n/, '')
        .trimEnd(),
    async site() {
      await blog.json('publish')
      return siteOf(blog, (await blog.json('aggregate')).home)
    },
  }
}

const fields = (prefix, all) =>
  Object.entries(all)
    .map(([key, value]) => `<${prefix}${key}><![CDATA[${value}]]></${prefix}${key}>`)
    .join('')

const item = (id, body, extra = '', site = 'https://old.example') =>
  `<item><title>Post ${id}</title><link>${site}/2020/post-${id}/</link><guid>${site}/?p=${id}</guid><dc:creator>ann</dc:creator>${extra}` +
  `${fields('content:', { encoded: body })}${fields('wp:', { post_id: id, post_name: `post-${id}`, post_type: 'post', status: 'publish', post_date: '2020-03-14 09:30:00' })}</item>`

const wxr = (items, site = 'https://old.example') =>
  `<rss xmlns:wp="http://wordpress.org/export/1.2/"><channel><link>${site}</link><wp:author>${fields('wp:author_', { id: 1, login: 'ann' })}</wp:author>${items}</channel></rss>`

describe('WordPress', () => {
  test.each([
    [
      '[bash light="true"]\nif a; then\n  echo &quot;b&quot;\n\nfi\n[/bash]',
      '```bash\nif a; then\n  echo "b"\n\nfi\n```',
    ],
    ['[sourcecode language="csharp"]List<int> a[/sourcecode]', '```csharp\nList<int> a\n```'],
    ['[gist id="123" file="a.xml"]', '<https://gist.github.com/123>'],
    ['[youtube=https://youtu.be/abc]', '<https://youtu.be/abc>'],
    ['A[efn_note]The <i>note</i>.[/efn_note] b', 'A[^1] b\n\n[^1]: The *note*.'],
    ['<pre lang="c">#include <stdio.h></pre>', '```c\n#include <stdio.h>\n```'],
    ['[cc_python]a<b[/cc_python] and [cci]c<d[/cci]', '```python\na<b\n```\n\nand `c<d`'],
    ['[googlemaps https://maps.example/embed?key=SECRET]', '[maps.example](https://maps.example/embed)'],
    ...['[Form email="a@b.example"]', '[easy_contact a@b.example]', '[contact-form 1 "Ask"]'].map((tag) => [
      `A ${tag}`,
      `A\n\n<!-- ${tag} -->`,
    ]),
    [
      `[see ${'<b id="a" title="b">c</b> '.repeat(40)}`,
      `[see **${'c '.repeat(40).trim().replaceAll(' ', '** **')}**`,
    ],
    ['[[gallery]]', '[gallery]'],
    ['[one_half]A[/one_half]', 'A\n\n<!-- [one_half] -->\n\n<!-- [/one_half] -->'],
    [
      "A [contact-form to='a@b.example' subject='[x] y'][contact-field/][/contact-form]",
      /^A\n\n<!-- \[contact-form.*\[\/contact-form\] -->$/,
    ],
    ['<code>[gist id="1"]</code>', '`[gist id="1"]`'],
    ...[
      'It [sic] is [my_var] and [see x = 1] or [code of conduct]',
      '[rant] No. [/rant]',
      '[to-do]',
      'I opened [caption] and left.',
      'A [gallery of horrors] and [Fact]',
    ].map((prose) => [prose, prose]),
    ['[so close to <a href="https://a.example/">then</a>]', '[so close to [then](https://a.example/)]'],
  ])('%j', async (content, expected) => {
    const body = (await imported(wxr(item(1, content)))).body('ann/post-1.md')
    expect(body).toEqual(typeof expected === 'string' ? expected : expect.stringMatching(expected))
  })

  const meta = (key, value) => `<wp:postmeta>${fields('wp:meta_', { key, value })}</wp:postmeta>`

  test('what any plugin keeps for members is a draft', async () => {
    const { drafts, posts } = await imported(
      wxr(
        item(1, 'A [wcm_restrict plans="gold"]B[/wcm_restrict]') +
          item(2, '[passster password="a"]B[/passster]') +
          item(3, '<!-- wp:paragraph {"blockVisibility":{"hideBlock":true}} --><p>B</p>') +
          item(4, 'B', meta('_jetpack_newsletter_access', 'paid_subscribers')) +
          item(5, 'B', meta('patreon-level', 5)) +
          item(6, 'A', meta('_jetpack_newsletter_access', 'everybody')),
      ),
    )
    expect([posts, drafts]).toEqual([6, 5])
  })

  test('earlier slugs and dates are aliases, whatever the form of the address', async () => {
    const post = item(1, 'A', meta('_wp_old_slug', 'was') + meta('_wp_old_date', '2019-01-02'))
    expect((await imported(wxr(post.replace('post-1/', 'post-1.html')))).written).toMatch(
      /"\/2020\/was.html".*"\/2019\/post-1.html"/s,
    )
  })

  test('what a server prints around an export does no harm', async () => {
    const { posts } = await imported(
      `<br /><b>Warning</b>: a & b\n<?xml version="1.0"?>${wxr(item(1, 'A'))}<script>a < b</script>`,
    )
    expect(posts).toBe(1)
  })

  test('short links and old slugs lead to the post', async () => {
    const oldSlug = `<wp:postmeta>${fields('wp:meta_', { key: '_wp_old_slug', value: 'was' })}</wp:postmeta>`
    const links = [
      'https://old.example/?p=2#end',
      '/index.php?p=2',
      'http://www.old.example/2020/was/',
      'https://far.example/?p=2',
    ]
    const { body } = await imported(
      wxr(item(1, links.map((url) => `<a href="${url}">a</a>`).join(', ')) + item(2, 'Text', oldSlug)),
    )
    expect(body('ann/post-1.md')).toBe(
      '[a](post-2.md#end), [a](post-2.md), [a](post-2.md), [a](https://far.example/?p=2)',
    )
  })

  test("the old feed's address gives the feed, whose entries have their old ids", async () => {
    const { blog, site } = await imported(wxr(item(7, 'Text')))
    const pages = await site()
    expect(pages['feed.xml']).toContain('<id>https://old.example/?p=7</id>')
    await blog.json('post', 'ann', 'Later', 'Text')
    const later = await site()
    expect(later['feed/index.html']).toBe(later['feed.xml'])
    const host = await blog.serve('host')
    onTestFinished(() => host.stop())
    for (const path of ['/feed/', '/feed']) {
      const { status, headers } = await raw(host, path)
      expect([status, new URL(headers.location, new URL(path, host.url)).pathname]).toEqual([
        301,
        '/feed.xml',
      ])
    }
  })

  test("without the admin's grant, an author cannot choose an entry's id", async () => {
    const blog = await Folder.blog(['ben'])
    blog.writePost('ben/a.md', { title: 'A', feed_id: 'https://old.example/?p=7' })
    await blog.json('publish')
    expect((await siteOf(blog, (await blog.json('aggregate')).home))['feed.xml']).not.toContain('old.example')
  })

  const comment = (id, all) =>
    `<wp:comment>${fields('wp:comment_', {
      id,
      author: `Reader ${id}`,
      author_email: 'SECRET@x.example',
      author_IP: '203.0.113.7',
      date: `2020-03-1${id} 10:00:00`,
      approved: 1,
      content: `Words ${id}`,
      ...all,
    })}</wp:comment>`
  const COMMENTS = [
    comment(5, {
      content:
        'Mail SECRET@y.example, from 203.0.113.7.\n\n<b>See</b> <a href="https://c.example/">this</a> &lt;script&gt;',
    }),
    comment(6, { approved: 0, content: 'SECRET' }),
    comment(7, { parent: 5, user_id: 1, author_url: 'javascript:SECRET' }),
    comment(8, { parent: 7, author: 'SECRET@z.example' }),
    comment(9, { type: 'pingback', content: 'SECRET' }),
  ].join('')

  test('approved comments are shown below their post as text, with no e-mail or IP address', async () => {
    const { written, site } = await imported(wxr(item(1, 'Text', COMMENTS)))
    expect(written).not.toMatch(/SECRET|203\.0/)
    const page = (await site())['posts/ann/post-1/index.html']
    expect(page.split('</article>')[1]).toMatch(
      /Comments.*class="comment".*Reader 5.*<p>See this \(<a href="https:\/\/c.example\/" rel="nofollow ugc">.*&lt;script&gt;.*comment reply.*Reader 7.*Author.*comment reply.*Anonymous.*Words 8/s,
    )
  })

  test('a second import, from a site that has got its https since, adds the comments and no post', async () => {
    const { blog } = await imported(wxr(item(1, 'Text'), 'http://old.example'))
    blog.write('again.xml', wxr(item(1, 'Text', COMMENTS)))
    expect(await blog.json('import', 'again.xml')).toMatchObject({ posts: 0, existing: 1, mended: 1 })
    const withComments = blog.read('content/ann/post-1.md')
    blog.write('content/ann/post-1.md', withComments.replace(/^comments_file: .*\n/m, ''))
    expect(withComments).toContain('comments_file')
    expect((await blog.json('import', 'again.xml')).mended).toBe(0)
  })

  test('a newer export adds the comments that came or were approved since, and none that was taken out', async () => {
    const { blog, site } = await imported(wxr(item(1, 'Text', comment(2) + comment(3) + comment(4))))
    const file = `content/${Object.keys(blog.files('content')).find((name) => name.endsWith('.json'))}`
    blog.write(file, blog.read(file).replace(/.*Words 4.*\n/, ''))
    blog.write(
      'again.xml',
      wxr(item(1, 'Text', [1, 2, 3, 4].map((id) => comment(id)).join('') + comment(5, { parent: 2 }))),
    )
    expect((await blog.json('import', 'again.xml')).mended).toBe(1)
    expect((await blog.json('import', 'again.xml')).mended).toBe(0)
    const page = (await site())['posts/ann/post-1/index.html']
    expect(page.match(/(?<=Words )\d/g)).toEqual(['1', '2', '5', '3'])
    blog.write(file, '{')
    expect((await blog.run('import', 'again.xml')).stderr).toContain('no new comments are added')
    expect(blog.read(file)).toBe('{')
  })

  test('a comment can be taken out, and a damaged file stops only its post', async () => {
    const { blog, site } = await imported(wxr(item(1, 'Text', COMMENTS) + item(2, 'Text')))
    await site()
    const file = `content/${Object.keys(blog.files('content')).find((name) => name.endsWith('.json'))}`
    blog.write(file, blog.read(file).replace(/.*Words 7.*\n/, ''))
    expect((await site())['posts/ann/post-1/index.html']).not.toContain('Words 7')
    blog.write(file, '{')
    expect((await blog.exits(3, 'publish')).problems).toEqual([
      expect.stringMatching(/post-1.md.*comments_file.*not JSON/),
    ])
  })

  describe('a blog at WordPress.com', () => {
    const site = 'https://old.wordpress.com'
    const urls = [
      'https://old.files.wordpress.com/2020/a.png?w=300',
      'https://i0.wp.com/old.files.wordpress.com/2020/a.png',
      'https://other.files.wordpress.com/2020/a.png',
    ]
    const xml = wxr(item(1, urls.map((url) => `<img src="${url}">`).join('\n\n'), '', site), site)
    const expected = expect.stringMatching(
      /^(?:!\[\]\(media\/post-1\/\w+\/a.png\)\n\n){2}!\[\]\(https:\/\/other\./,
    )

    test('takes its files from --media', async () => {
      const uploads = new Folder()
      uploads.write('2020/a.png', png)
      const { body, stderr } = await imported(
        { 'old/a.000.xml': xml, 'old/a.001.xml': wxr(item(2, 'Text', '', site), site) },
        '--media',
        uploads.dir,
      )
      expect([body('ann/post-1.md'), body('ann/post-2.md')]).toEqual([expected, 'Text'])
      expect(stderr).toContain('subscribers must move')
    })

    test('downloads its own files, and no others', async () => {
      const fetched = vi.spyOn(globalThis, 'fetch').mockImplementation(async () => new Response(png))
      onTestFinished(() => fetched.mockRestore())
      expect((await imported(xml, '--download')).body('ann/post-1.md')).toEqual(expected)
      expect(fetched.mock.calls.map(([url]) => String(url))).toEqual([
        'https://old.files.wordpress.com/2020/a.png',
      ])
    })
  })
})

describe('Ghost', () => {
  const ghost = (post, meta = {}) =>
    JSON.stringify({
      data: {
        posts: [
          {
            id: 'p1',
            slug: 'one',
            title: 'One',
            status: 'published',
            published_at: '2020-03-14T09:30:00.000Z',
            ...post,
          },
        ],
        posts_meta: [{ post_id: 'p1', ...meta }],
      },
    })
  const from = (...given) => imported(ghost(...given), '--author', 'ann')
  const text = (words, format = 0) => ({ type: 'extended-text', text: words, format })
  const lexical = (...children) => JSON.stringify({ root: { type: 'root', children } })

  test('a post with only Lexical is converted, less what was only mailed', async () => {
    const item = (...children) => ({ type: 'listitem', children })
    const list = (...children) => ({ type: 'list', tag: 'ul', children })
    const { body, drafts } = await from({
      lexical: lexical(
        { type: 'extended-heading', tag: 'h2', children: [text('Hive')] },
        {
          type: 'paragraph',
          children: [
            text('Bold', 1),
            text(' <b> '),
            { type: 'link', url: 'https://a.example/', children: [text('link')] },
          ],
        },
        list(item(text('One')), item(list(item(text('Two'))))),
        { type: 'codeblock', language: 'js', code: 'a < b' },
        { type: 'markdown', markdown: 'H~2~O[^1]\n\n[^1]: Note.' },
        { type: 'email', html: '<p>SECRET</p>' },
        { type: 'html', html: '<p>SECRET</p>', visibility: { web: { nonMember: false, memberSegment: '' } } },
      ),
    })
    expect([body('ann/one.md'), drafts]).toEqual([
      '## Hive\n\n**Bold** \\<b> [link](https://a.example/)\n\n- One\n  - Two\n\n```js\na < b\n```\n\nH<sub>2</sub>O[^1]\n\n[^1]: Note.',
      0,
    ])
  })

  test('all of a private site arrives as drafts', async () => {
    const { data } = JSON.parse(ghost({ html: '<p>Text</p>' }))
    const json = JSON.stringify({ data: { ...data, settings: [{ key: 'is_private', value: 'true' }] } })
    expect((await imported(json, '--author', 'ann')).drafts).toBe(1)
  })

  test('a post with only Mobiledoc is converted', async () => {
    const mobiledoc = {
      markups: [['strong']],
      cards: [['hr', {}]],
      sections: [
        [
          1,
          'p',
          [
            [0, [0], 1, 'Bold'],
            [0, [], 0, ' plain'],
          ],
        ],
        [10, 0],
      ],
    }
    expect((await from({ mobiledoc: JSON.stringify(mobiledoc) })).body('ann/one.md')).toBe(
      '**Bold** plain\n\n***',
    )
  })

  test('one with a paywall is a draft, and a card that is unknown is named', async () => {
    const { drafts, stderr } = await from({ lexical: lexical({ type: 'paywall' }, { type: 'novel' }) })
    expect([drafts, stderr]).toEqual([1, expect.stringContaining('"novel" card')])
  })

  test('a bookmark keeps its description, and a cover its credit', async () => {
    const html =
      '<figure class="kg-bookmark-card"><a href="https://far.example/"><div class="kg-bookmark-title">A story</div><div class="kg-bookmark-description">Why.</div></a></figure>'
    const json = ghost(
      { html, feature_image: '/content/images/a.png' },
      { feature_image_caption: 'By <a href="https://p.example/">Pat</a>' },
    )
    const { site } = await imported(
      { 'content/data/export.json': json, 'content/images/a.png': png, 'content/themes/a/notes.md': 'Text' },
      '--author',
      'ann',
    )
    const page = (await site())['posts/ann/one/index.html']
    expect(page).toMatch(
      /<img src=".\/a.png".*<figcaption>By <a href="https:\/\/p.example\/">Pat.*far.example\/">A story.*Why\./s,
    )
    expect(page.match(/<img /g)).toHaveLength(1)
  })
})

test('Medium', async () => {
  const story = (title, body, footer) =>
    `<article class="h-entry"><h1 class="p-name">${title}</h1><section class="e-content"><section class="section--first"><div class="section-divider"><hr></div>${body}</section></section><footer>${footer}</footer></article>`
  const published = (slug) =>
    `<a class="p-author">Ann One</a><time class="dt-published" datetime="2020-03-14T09:30:00Z"></time><a class="p-canonical" href="https://medium.com/@ann/${slug}"></a>`
  const { body, written, stderr, ...result } = await imported({
    'profile/profile.html':
      '<section class="h-card"><h3 class="p-name">Ann One</h3>SECRET@x.example</section>',
    'posts/2020-03-14_One-0123456789ab.html': story(
      'One — two',
      '<h3 class="graf graf--title">One\u200a—\u200atwo</h3><pre class="graf">a</pre><pre class="graf graf-after--pre">b</pre><p class="graf"><a href="https://medium.com/p/0123456789ac">Next</a></p>',
      published('one-0123456789ab'),
    ),
    'posts/2020-03-14_Thanks-0123456789ad.html': story(
      'Thanks',
      '<p class="graf graf--p">Thanks</p>',
      published('thanks-0123456789ad'),
    ),
    'posts/draft_Next-0123456789ac.html': story('Next', '<p>Text</p>', ''),
  })
  expect(result).toMatchObject({ source: 'Medium', posts: 3, drafts: 2, authors: ['ann-one'] })
  expect(body('ann-one/one.md')).toBe('```\na\n\nb\n```\n\n[Next](next.md)')
  expect(written).not.toContain('SECRET')
  expect(stderr).toMatch(/looks like a reply/)
})

test('Substack', async () => {
  const row = (id, published, audience) =>
    `${id},2020-03-14T09:30:00Z,${published},newsletter,${audience},"A, ""b""",Sub`
  const { body, written, stderr, ...result } = await imported({
    'email_list.hive.csv': 'email\nSECRET@x.example',
    'posts.csv': [
      'post_id,post_date,is_published,type,audience,title,subtitle',
      row('1.one', true, 'everyone'),
      row('2.paid', true, 'only_paid'),
      row('3.soon', false, 'everyone'),
      row('4.part', true, 'everyone'),
      row('5.gone', true, 'everyone'),
    ].join('\n'),
    'posts/1.opens.csv': 'SECRET@x.example',
    'posts/1.one.html':
      '<p><a href="https://hive.substack.com/p/paid?utm_source=x">Paid</a>, <a href="/email_list.hive.csv">list</a></p><div class="subscription-widget-wrap"><p>Subscribe</p></div>' +
      `<div class="image-gallery-embed" data-attrs="${escapeHtml(JSON.stringify({ gallery: { images: [{ src: 'https://i.example/a.png' }], caption: 'Both' } }))}"></div>`,
    'posts/2.paid.html': '<p>Text</p>',
    'posts/3.soon.html': '<p>Text</p>',
    'posts/4.part.html': '<p>Free</p><div class="paywall-jump"></div><p>Paid</p>',
  })
  expect(result).toMatchObject({
    source: 'Substack',
    posts: 4,
    drafts: 3,
    authors: ['hive'],
    feeds: ['/feed'],
  })
  expect(body('hive/one.md')).toMatch(
    /^\*Sub\*\n\n\[Paid\]\(paid.md\), \[list\]\(.*\)\n\n<figure>\n\n!\[\]\(https:\/\/i.example\/a.png\)\n\n<figcaption>Both/,
  )
  expect(written).not.toMatch(/SECRET|Subscribe/)
  expect(stderr).toMatch(/5.gone\): the export does not have its text/)
})

describe('Blogger', () => {
  const ID = 'tag:blogger.com,1999:blog-1'
  const entry = (id, html, rest) =>
    `<entry><id>${ID}.post-${id}</id><published>2020-03-14T09:3${id}:00Z</published><title>Post ${id}</title><content type="html">${escapeHtml(html)}</content>` +
    `<author><name>Ann One</name><email>SECRET@x.example</email></author>${rest}</entry>`
  const HTML =
    '<table class="tr-caption-container"><tr><td><img src="https://1.bp.blogspot.com/a/s320/hive.png"></td></tr><tr><td class="tr-caption">A hive</td></tr></table>' +
    '<a name="more"></a>See <a href="http://old.blogspot.de/2020/03/two.html">two</a>'
  const kind = (name) =>
    `<category scheme="http://schemas.google.com/g/2005#kind" term="http://schemas.google.com/blogger/2008/kind#${name}"/>`
  const at = (name) => `<link rel="alternate" href="https://old.blogspot.com/2020/03/${name}.html"/>`
  const backup = (access) =>
    `<feed><id>${ID}.archive</id>` +
    Object.entries({ SUBDOMAIN: 'old', READ_ACCESS_MODE: access })
      .map(
        ([name, value]) =>
          `<entry><id>${ID}.settings.BLOG_${name}</id>${kind('settings')}<content>${value}</content></entry>`,
      )
      .join('') +
    entry(1, HTML, kind('post') + at('one')) +
    entry(2, 'Text', kind('post') + at('two')) +
    entry(3, 'Text', `${kind('post')}<app:control><app:draft>yes</app:draft></app:control>`) +
    entry(4, 'Nice<br />one', `${kind('comment')}<thr:in-reply-to ref="${ID}.post-1"/>`) +
    '</feed>'
  const takeoutEntry = (id, html, all) =>
    entry(id, html, fields('blogger:', { type: 'POST', status: 'LIVE', ...all }))
  const takeout = {
    'Takeout/Blogger/Albums/Old/hive.png': png,
    'Takeout/Blogger/Blogs/Old/settings.csv': 'blog_name,blog_subdomain\nOld,old\n',
    'Takeout/Blogger/Blogs/Old/feed.atom': `<feed><id>${ID}</id>${[
      takeoutEntry(1, HTML, { filename: '/2020/03/one.html' }),
      takeoutEntry(2, 'Text', { filename: '/2020/03/two.html' }),
      takeoutEntry(3, 'Text', { status: 'DRAFT' }),
      takeoutEntry(4, 'Nice<br />one', { type: 'COMMENT', parent: `${ID}.post-1` }),
      takeoutEntry(5, 'SECRET', { type: 'COMMENT', parent: `${ID}.post-1`, status: 'SPAM_COMMENT' }),
    ].join('')}</feed>`,
  }

  test.each([
    ['a backup', backup('PUBLIC'), 'https://1.bp'],
    ['Takeout', takeout, 'media/'],
  ])('%s', async (_, files, pictureAt) => {
    const { body, written, site, ...result } = await imported(files)
    expect(result).toMatchObject({ source: 'Blogger', posts: 3, drafts: 1 })
    expect(body('ann-one/one.md')).toMatch(
      new RegExp(`\\]\\(${pictureAt}.*<figcaption>A hive.*<!--more-->.*See \\[two\\]\\(two.md\\)`, 's'),
    )
    expect(written).not.toContain('SECRET')
    const pages = await site()
    expect(pages['posts/ann-one/one/index.html']).toContain('<p>Nice\none</p>')
    expect(pages['2020/03/one.html']).toContain('posts/ann-one/one/')
    expect(pages['feeds/posts/default/index.html']).toContain(`<id>${ID}.post-1</id>`)
  })

  test('all of a private blog arrives as drafts', async () => {
    expect(await imported(backup('LIMITED'))).toMatchObject({ posts: 3, drafts: 3 })
  })

  test('of two blogs, neither is guessed', async () => {
    const second = { 'Takeout/Blogger/Blogs/New/feed.atom': backup('PUBLIC') }
    await expect(imported({ ...takeout, ...second })).rejects.toThrow(
      /2 Blogger exports.*New\/feed.atom, Old\/feed.atom/,
    )
  })
})

test.each([
  ['leads out of its folder', zipOf({ '../a.xml': wxr('') }), /cannot be unpacked/],
  ['is cut short', zipOf({ 'a.xml': wxr('') }).subarray(0, -30), /download it again/],
  ['is larger than it says', zipOf({ 'a.xml': wxr('') }, 10), /cannot be unpacked/],
  ['is too large', zipOf({ a: '', b: '' }, 3e9), /more than 4 GB/],
])('a zip file that %s gets a clear error, and nothing is written', async (_, bytes, message) => {
  const blog = new Folder()
  blog.write('export.zip', bytes)
  expect((await blog.exits(1, 'import', 'export.zip')).error).toMatch(message)
  expect(Object.keys(blog.files(''))).toEqual(['export.zip'])
})

test('a gist in a post that was never imported is a link too', async () => {
  const blog = await Folder.blog(['ann'])
  await blog.json('post', 'ann', 'One', '<script src="https://gist.github.com/a/0123.js"></script>')
  const site = await siteOf(blog, (await blog.json('aggregate')).home)
  expect(site['posts/ann/one/index.html']).toContain('<a href="https://gist.github.com/a/0123">')
})
