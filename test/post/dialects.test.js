// Markdown as Obsidian, Typora, Notion and the site generators have it, and prose that only looks like it.
import { describe, expect, test } from 'vitest'
import { renderMarkdown } from '../../dist/post/render/markdown.js'
import { parseSource } from '../../dist/post/source/source.js'
import { say } from '../../dist/problems/problem.js'

const render = (markdown) => renderMarkdown({ markdown, title: 'T', slug: 't', search: false })
const asTag = ({ tag, href, attributes }) =>
  `<${[tag, href, ...Object.entries(attributes).map((pair) => pair.join('='))].join(' ')}>`
const htmlOf = async (markdown) =>
  (await render(markdown)).parts
    .map((part) => (typeof part === 'string' ? part : asTag(part)))
    .join('')
    .replace(/<a href="(http[^"]*)">/g, '<a $1>')
    .replace(/<math.*?<\/math>/gs, 'MATH')
    .replace(/\uE010(\w+)\uE011/g, '{$1}')

test.each([
  'Jars cost $5 and frames $12, or $5-$10, or $5/$10, or 5$/10$.',
  'In Canada 5$ or 10$, and US$5 to CA$7.',
  'Set $HOME/$USER and $PATH:$GOPATH first.',
  'Cheap ($) or dear ($$$), and a few $$$ ( or no $$$ ).',
  'Rated $$ for lunch and $$ for dinner.',
  'It is $5 (or 5$), and 5 $ or 10 $ too.',
  '价格是$5，或者10$。',
  'Keep it at 33~35℃ for 3~5 days (~20 frames) or (~40).',
  'At 10:30:45, a:b:c, std::bug::x and :nothing: stay.',
  'If a==b and c==d, or x == y == z.',
  'Run [[ -f x ]], and see [[1]] or [[1, 2]].',
  'It is $20/month (20$), or $5/$6, 5$-10$.',
  'Call f[0](a b) or {{ name }}.',
])('%j stays prose', async (text) => {
  expect(await htmlOf(text)).toBe(`<p>${text}</p>\n`)
})

test.each([
  [
    'See \\[1\\], \\[note one\\] and \\(see above\\), file\\(s\\).',
    'See [1], [note one] and (see above), file(s).',
  ],
  [
    '\\(a_1 + b_1\\), \\\\(x\\\\), $ x^2 $, $`y`$, 设$x$为 the $n$th',
    'MATH, MATH, MATH, MATH, 设MATH为 the MATHth',
  ],
  ['\\[\n\\frac{a}{b} * c * d\n\\]', '<span class="equation">MATH</span>'],
  ['So \\[ a = b \\] holds', 'So <span class="equation">MATH</span> holds'],
  ['~~gone~~ ==marked *so*== :tada: :+1:', '<del>gone</del> <mark>marked <em>so</em></mark> 🎉 👍'],
  ['见https://a.example/b。好', '见<a https://a.example/b>https://a.example/b</a>。好'],
  [
    '（https://a.example/蜂）と www.b.example的',
    '（<a https://a.example/蜂>https://a.example/蜂</a>）と <a http://www.b.example>www.b.example</a>的',
  ],
  ['[[a b]] [[a#My Part|see]]', '<a a%20b>a b</a> <a a#my-part>see</a>'],
  ['![[a b.png|300]] ![[a.png|A hive]]', '<img a%20b.png alt= width=300> <img a.png alt=A hive>'],
  ['![a](Shot 1 (2).png "T") [b](my file.pdf)', '<img Shot 1 (2).png alt=a title=T> <a my file.pdf>b</a>'],
  ['![a](s.png =200x) ![a|90](s.png)', '<img s.png alt=a width=200> <img s.png alt=a width=90>'],
  [
    '![a](s.png){: width="200" .align-center} ![a](s.png){width=50%}',
    '<img s.png alt=a width=200 class=centred> <img s.png alt=a width=50%>',
  ],
  ['<img src="s.png" style="zoom: 25%; position: fixed">', '<img s.png data-zoom=25>'],
  ['[TOC]\n\n* TOC\n{:toc}\n\nText\n{: .notice}', 'Text'],
  ['Use ==> and <== here ^abc123', 'Use ==&gt; and &lt;== here'],
  ['\\begin{equation}a\\end{equation}', '<span class="equation">MATH</span>'],
  [
    '{{< youtube abc >}} [a]({{< ref "/posts/b.md" >}})',
    '<a https://www.youtube.com/watch?v=abc>Watch on YouTube</a> <a posts/b.md>a</a>',
  ],
  ['![a]({{ site.baseurl }}/i.png) `{{< x >}}`', '<img /i.png alt=a> <code>{{&lt; x &gt;}}</code>'],
])('%j', async (text, html) => {
  expect(await htmlOf(text)).toBe(`<p>${html}</p>\n`)
})

test.each([
  [
    '> [!info] Smoke *first*\n> Body',
    /^<div class="[^"]*-note"><p [^>]*>Smoke <em>first<\/em><\/p>\s*<p>Body/,
  ],
  ['> [!tip]\n> Body', /-tip"><p [^>]*>\{tip\}/],
  ['> [!RECIPE]', /-note"><p [^>]*>Recipe/],
  [
    '> [!danger]- Folded\n> > [!note]\n> > In',
    /^<details class="[^"]*-caution"><summary [^>]*>Folded.*<div.*In/s,
  ],
  [':::warning[Careful]\n- a\n:::', /-warning"><p [^>]*>Careful<\/p>\s*<ul>/],
  ['<aside>\n💡 **Idea**\n\n</aside>', /^<div class="markdown-alert"><p>💡 <strong>/],
  ['<center>a</center>\n\n<p align="center">b</p>', /^<div class="centred">a.*<p class="centred">b/s],
])('the block %j', async (text, pattern) => {
  expect(await htmlOf(text)).toMatch(pattern)
})

test('a heading takes the id that it is given, keeps the one that it had, and is found however a link spells it', async () => {
  const html = await htmlOf(
    '## Feeding {#feed}\n\n## Done :tada:\n\n## Main\n\n## Über uns\n\n[a](#main) [b](#Uber%20Uns) [c](#feed)',
  )
  expect(html).toMatch(/<h2 id="feed">Feeding<span id="feeding-feed">.*<h2 id="done-tada">Done 🎉/s)
  expect(html).toContain('<a #main-1>a</a> <a #über-uns>b</a> <a #feed>c</a>')
})

test.each(['<!--more-->', '<!-- truncate -->'])('the summary is all above %s', async (marker) => {
  expect((await render(`Hello!\n\nThe *teaser*.\n\n${marker}\n\nRest.`)).summary).toBe('Hello! The teaser.')
})

test('a diagram is an image with nothing to fetch, and is the same each time', async () => {
  const text = '```mermaid\ngraph TD; A-->B["<script>x</script>"]; B-->C\n```\n\n&#xE013;0&#xE011;'
  const html = await htmlOf(text)
  const images = [...html.matchAll(/<img src="data:image\/svg\+xml;base64,([^"]*)"/g)].map(([, data]) =>
    atob(data),
  )
  expect(images).toHaveLength(1)
  expect(images[0].match(/<text/g)).toHaveLength(3)
  expect(images[0]).not.toMatch(/<script|https:|@import/)
  expect(await htmlOf(text)).toBe(html)
})

test.each([
  ['So $\\frac{a$ is', /^"\$\\frac\{a\$" is not valid TeX \(.+\), and is shown as written\. .* as \\\$\.$/],
  ['```mermaid\npie\n"a": 1\n```', /cannot be drawn/],
  ['{{< newsletter >}}', /template tag/],
  ['![[other note]]', /embeds another note/],
])('%j gets a notice', async (text, message) => {
  const { notices } = await render(text)
  expect(notices.map(({ written, problem }) => [text.includes(written), say(problem)])).toEqual([
    [true, expect.stringMatching(message)],
  ])
})

describe('what a file says besides its text', () => {
  const parse = (text, path = 'a.md') => parseSource(Buffer.from(text), path, 'UTC')

  test.each([
    ['---\ntags: [a]\ncategories: [B, a]\nimage: c.png\n---\n', { tags: ['a', 'B'], cover: 'c.png' }],
    [
      '---\nlayout: post\ncategories: a b\nredirect_from: /old/\n---\n',
      { tags: ['a', 'b'], aliases: ['/old'] },
    ],
    ['---\ncover:\n  image: c.png\n  alt: A hive\n---\n', { cover: 'c.png', coverAlt: 'A hive' }],
    ['---\ncover: "[[c.png]]"\ncreated: some day\n---\n', { cover: 'c.png', moment: undefined }],
    ['+++\n[taxonomies]\ntags = ["a"]\n[extra]\nimage = "c.png"\n+++\n', { tags: ['a'], cover: 'c.png' }],
  ])('%j', (text, fields) => {
    expect(parse(text)).toMatchObject(fields)
  })

  test.each([
    ...[
      '2024-06-25-a',
      '2024_06_25 a',
      '2024.06.25',
      '20240625-a',
      '202406251230 a',
      '2024-6-25-a',
      '2024年6月25日',
    ],
    ...[
      '25.06.2024 a',
      'June 25th, 2024',
      '25 Jun 2024',
      'a-2024-06-25',
      '2024/06/25/a',
      '2024-06-25-a/index',
    ],
  ])('the day in %s.md', (name) => {
    expect(parse('Text', `${name}.md`).moment.day).toBe('2024-06-25')
  })

  test.each(['01-06-2024', '2024-13-01', '12345678', 'v2024.1', 'a-2024-06-25-b'])(
    '%s.md has none',
    (name) => {
      expect(parse('Text', `${name}.md`).moment).toBeUndefined()
    },
  )
})
