import { textContent } from 'domutils'
import { describe, expect, test } from 'vitest'
import { treeOf } from '../../bench/old-posts.js'
import { htmlToMarkdown } from '../../dist/convert/convert.js'
import { findComments } from '../../dist/post/find-comments.js'
import { renderMarkdown } from '../../dist/post/render/markdown.js'
import { escapeHtml } from '../../dist/post/text.js'
import { pick, seeded } from '../support/random.js'

async function converted(html, options) {
  const notes = []
  const markdown = await htmlToMarkdown(html, ({ kind }) => notes.push(kind), options)
  return { markdown: markdown.trimEnd(), notes }
}

const becomes = async (_, html, markdown, notes = []) =>
  expect(await converted(html)).toEqual({ markdown, notes })

describe('text', () => {
  test.each([
    ['a bare address', '<p>See https://a.example/x_y_z?a=1 now</p>', 'See https://a.example/x_y_z?a=1 now'],
    ['an address beside a sign', '<p>*a* https://a.example/x_y_</p>', '\\*a\\* <https://a.example/x_y>\\_'],
    ['prose in brackets', '<p>It is [sic] and [x = y]</p>', 'It is [sic] and [x = y]'],
    ['brackets beside a sign', '<p>*a* [x = y]</p>', '\\*a\\* \\[x = y]'],
    ['prices', '<p>$5 or $10</p>', '$5 or $10'],
    ['what would be a formula', '<p>$x$</p>', '\\$x\\$'],
    ['what would be a comment', '<p>a %%b%% {% comment %}</p>', 'a %\\%b%\\% \\{% comment %}'],
    ['a comment across paragraphs', '<p>%% a</p><p>b %%</p>', '%\\% a\n\nb %\\%'],
    ['what would be a list, a heading or a link', '<p>1. a<br># b [[c]]</p>', '1\\. a\\\n\\# b \\[\\[c]]'],
    ['what would be an emoji or a tag', '<p>:tada: &lt;b&gt;</p>', '\\:tada: \\<b>'],
    ['bold that ends in a sign', '<b>Ann:</b>Hello', '<strong>Ann:</strong>Hello'],
    ['bold in two parts', '<b>Friday</b><strong>, at nine </strong>we go', '**Friday, at nine** we go'],
    ['bold around paragraphs', '<b><p>One</p><p>Two</p></b>', '**One**\n\n**Two**'],
    ['two breaks', 'One<br><br>Two<br>Three<br>', 'One\n\nTwo\\\nThree'],
    ['two lists in a row', '<ul><li>a</ul><ul><li>b</ul>', '- a\n\n* b'],
    ['an item of two paragraphs', '<ol start=3><li><p>a</p><p>b</p><li>c</ol>', '3. a\n\n   b\n\n4. c'],
    ['the end of a summary', '<p>a<!--more--></p><p>b</p>', 'a\n\n<!--more-->\n\nb'],
    ['a link within the page', '<a href="#x">up</a><p id=x>Here</p>', '[up](#x)\n\n<a id="x"></a>Here'],
    ['a formula', '<p>\\(\\alpha\\) and \\(n\\)</p>', '$`\\alpha`$ and $`n`$'],
  ])('%s', becomes)

  test('whatever signs a text has, readers get its words, and publishing finds no comment', async () => {
    const random = seeded(1)
    const pieces = [
      ...'* ** _ ` [ ] ( ) ! # > - + 1. | ~~ == $ %% {% %} {{< >}} {# #} <b> <!-- --> &amp; \\ :smile: [^1] [[ ]] ::: ^'.split(
        ' ',
      ),
      ...['a', 'word', 'x = y', ' ', ' ', ' ', 'https://a.example/b_c', 'www.a.example'],
    ]
    const text = () =>
      Array.from({ length: 1 + Math.floor(random() * 5) }, () => pick(random, pieces)).join('')
    const part = (
      tag = pick(random, ['span', 'span', 'b', 'i', 'del', 'code', 'a href="https://b.example/"']),
    ) => `<${tag}>${escapeHtml(text())}</${tag.split(' ')[0]}>`
    for (let run = 0; run < 150; run++) {
      const block = (tag = pick(random, ['p', 'p', 'h2', 'li', 'blockquote'])) =>
        `<${tag}>${part()}${part()}${part()}</${tag}>`
      const html = block() + block()
      const { markdown, notes } = await converted(html)
      const { parts } = await renderMarkdown({ markdown, title: '', slug: 'a', search: false })
      const wordsOf = (page) => textContent(treeOf(page)).replace(/\s/g, '')
      const page = parts.map((each) => (typeof each === 'string' ? each : '<a>')).join('')
      expect([wordsOf(page), notes, findComments(markdown)], `${html}\n${markdown}`).toEqual([
        wordsOf(html),
        [],
        { comments: [] },
      ])
    }
  })
})

describe('a block that Markdown cannot say', () => {
  test.each([
    [
      'stays HTML, with nothing unsafe',
      '<table onclick="x()"><tr><td colspan=2 class=a>%%a%% <a href="javascript:x()">b</a><tr><td>c<td>d</table>',
      '<table><tr><td colspan="2">%&#37;a%&#37; b</td></tr>\n<tr><td>c</td><td>d</td></tr>\n</table>',
    ],
    [
      'keeps a link in code',
      '<pre>a\n\n<a href="https://b.example/">b</a></pre>',
      '<pre>a&#10;\n<a href="https://b.example/">b</a></pre>',
    ],
    ['is found by the check', '<p>Go to ^abcde</p>', '<p>Go to ^abcde</p>'],
  ])('%s', becomes)

  test('is named if HTML cannot say it either', async () => {
    expect((await converted('<p>\\(\\alpha \\nosuch\\)</p>')).notes).toEqual(['blockDiffers'])
  })

  test("words that a platform's rule loses are named", async () => {
    expect((await converted('<p>Kept <i>lost</i></p>', { cards: [['i', () => []]] })).notes).toEqual([
      'wordsLost',
    ])
  })

  test('nesting without end is refused', async () => {
    await expect(converted('<div>'.repeat(5000))).rejects.toThrow(/nested|deep/)
  })
})

describe('code', () => {
  const [text, fenced] = ['a &lt; b\n  c', '```js\na < b\n  c\n```']
  test.each([
    ['Prism', `<pre class="language-js"><code>${text}</code></pre>`],
    ['SyntaxHighlighter', `<pre class="brush: js; gutter: false">${text}</pre>`],
    ['its older form', `<pre name="code" class="js:nogutter">${text}</pre>`],
    ['Crayon', `<pre class="lang:js decode:true">${text}</pre>`],
    ['Enlighter', `<pre class="EnlighterJSRAW" data-enlighter-language="js">${text}</pre>`],
    ['WP-Syntax', `<pre lang="js">${text}</pre>`],
    ['GitHub', `<div class="highlight highlight-source-js"><pre>${text}</pre><button>Copy</button></div>`],
    ['Pygments', `<table class="language-js"><tr><td><pre>1\n2</pre><td><pre>${text}</pre></table>`],
    [
      'Chroma',
      '<pre><code data-lang="js"><span class="ln">1</span>a &lt; b\n<span class="ln">2</span>  c</code></pre>',
    ],
    ['a line to a div', '<pre data-language="js"><div>a &lt; b</div><div>&nbsp;&nbsp;c</div></pre>'],
    ['no pre', '<p><code class="language-js">a &lt; b<br>\n&nbsp;&nbsp;c</code></p>'],
  ])('%s', (name, html) => becomes(name, html, fenced))
})

describe('footnotes', () => {
  test.each([
    [
      'markdown-it',
      '<p>A<sup><a href="#fn1" id="fnref1">[1]</a></sup>.</p><hr><section><ol><li id="fn1"><p>Note. <a href="#fnref1">↩︎</a></p></li></ol></section>',
    ],
    [
      'Substack',
      '<p>A<a class="footnote-anchor" id="a-1" href="#footnote-1">1</a>.</p><div class="footnote"><a id="footnote-1" href="#a-1">1</a><div><p>Note.</p></div></div>',
    ],
    [
      'Google Docs',
      '<p>A<sup><a href="#ftnt1" id="ftnt_ref1">[1]</a></sup>.</p><hr><div><p><a href="#ftnt_ref1" id="ftnt1">[1]</a> Note.</p></div>',
    ],
    [
      'a page whose links are absolute',
      '<p>A<sup id="r"><a href="https://a.example/#cite-1">1</a></sup>.</p><ol><li id="cite-1"><a href="https://a.example/#r">^</a> Note.</ol>',
    ],
  ])('of %s', (name, html) => becomes(name, html, 'A[^1].\n\n[^1]: Note.'))

  test('one that is marked inside HTML stays a link to its note', async () => {
    const html = '<table><tr><td>A<sup><a href="#fn1">1</a></sup><td>B</table><ol><li id="fn1">Note.</ol>'
    const { markdown, notes } = await converted(html)
    expect([markdown, notes]).toEqual([
      expect.stringMatching(/href="#fn1".*\n1\. <a id="fn1"><\/a>Note\.$/s),
      [],
    ])
  })
})

describe('embeds and pictures', () => {
  test.each([
    [
      'a video',
      '<iframe src="//www.youtube.com/embed/abc?rel=0"></iframe>',
      '<https://www.youtube.com/watch?v=abc>',
    ],
    [
      'an old video',
      '<object><embed src="http://www.youtube.com/v/abc&hl=en"></object>',
      '<https://www.youtube.com/watch?v=abc>',
    ],
    [
      'a gist',
      '<script src="https://gist.github.com/a/0123.js?file=b"></script>',
      '<https://gist.github.com/a/0123>',
    ],
    [
      'a frame with a link inside',
      '<iframe src="https://p.example/1"><a href="https://b.example/">First</a></iframe>',
      '[First](https://b.example/)',
    ],
    [
      'a map with a key',
      '<iframe src="https://maps.example/embed?key=SECRET&q=Bern"></iframe>',
      '[maps.example](https://maps.example/embed?q=Bern)',
    ],
    [
      'a lazy picture',
      '<img src="data:," data-src="a.png" alt="A"><noscript><img src="a.png"></noscript>',
      '![A](a.png)',
    ],
    [
      'a counter and a smiley',
      '<img src="c.gif" width=1 height=1><img class="wp-smiley" src="s.png" alt="🙂">',
      '🙂',
    ],
    [
      'a hidden part',
      '<p>A<span style="display: none">B</span></p>',
      'A\n\n<!-- <span style="display: none">B</span> -->',
      ['hiddenAsComment'],
    ],
    ['a local picture', '<p>A<img src="file:///Users/ann/a.png"></p>', 'A', ['pictureLeftOut']],
    ['a local link', '<a href="C:\\Users\\ann\\a.doc">A</a>', 'A'],
    ['a path as a description', '<img src="a.png" alt="Macintosh HD:Users:ann:a.png">', '![](a.png)'],
    [
      'a form',
      '<form action="mailto:a@b.example">A</form>',
      '<!-- <form action="mailto:a@b.example">A</form> -->',
      ['elementAsComment'],
    ],
  ])('%s', becomes)
})

test.each([
  'position:absolute;left:-9999px',
  'height:0;overflow:hidden',
  'font-size:0',
  'max-height:0',
  'opacity:0',
])('text with %s is not pasted', async (style) => {
  expect((await converted(`<p>A</p><div style="${style}">B</div>`, { isPaste: true })).markdown).toBe('A')
})

test.each([
  ['the words of a button', '<h3><button>Why?</button></h3>', '### Why?'],
  ['a part that fades in', '<div style="opacity:0;transform:none">A</div>', 'A'],
  [
    'a table that only looks numbered',
    '<table><tr><td>404<td class="code">Gone</table>',
    '<table><tr><td>404</td><td>Gone</td></tr>\n</table>',
  ],
  ['prices in signs', '<p>$$ for 20m^2, $$$ for more</p>', '$$ for 20m^2, $$$ for more'],
  [
    'a tweet with no words',
    '<blockquote class="twitter-tweet"><a href="https://x.com/a/status/1"></a></blockquote>',
    '> <https://x.com/a/status/1>',
  ],
])('a page keeps %s', becomes)

test("a picture or a link that a platform's rule loses is named", async () => {
  for (const html of ['<i><img src="a.png"></i>', 'A <i><a href="https://a.example/">A</a></i>'])
    expect((await converted(html, { cards: [['i', () => []]] })).notes).toEqual(['wordsLost'])
})
