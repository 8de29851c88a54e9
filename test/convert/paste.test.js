// The clipboards are model-written from each program's known markup, and not captured.
import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { fromClipboard } from '../../dist/convert/paste.js'

const pasted = (name) =>
  fromClipboard(readFileSync(new URL(`../fixtures/paste/${name}.html`, import.meta.url), 'utf8'))

test('Word: lists, a quotation and a footnote, and nothing of the review', async () => {
  expect(await pasted('word')).toEqual({
    markdown: [
      '# Annual report',
      'We grew **a lot** this year.[^1] The price is confidential. Our partner agreed.',
      '- Fruit\n  - Apple\n    - Cox\n- Bread',
      '1. First\n2. Second',
      "> A quotation in Word's Quote style.",
      '| Name | Sum |\n| --- | --- |\n| Rent | 12 |',
      '[^1]: By 40 percent.',
    ].join('\n\n'),
    problems: [{ kind: 'pictureNotPasted', values: { description: 'A group of people', hasKey: false } }],
  })
})

test('Google Docs: nesting and merged cells, and no address with a key', async () => {
  const { markdown, problems } = await pasted('google-docs')
  expect(markdown).toContain(
    '- Fruit\n  - Apple\n  - Pear\n- Bread\n\n1. First\n   1. Sub a\n   2. Sub b\n2. Second',
  )
  expect(markdown).toContain(
    '**Read [this](https://example.org/) now.** One word, two runs: **Waggle**. *italics*',
  )
  expect(markdown).toMatch(/`npm install`.*rowspan="2">Europe.*<tr><td>Berlin.*!\[\]\(data:image\/jpeg/s)
  expect(markdown).not.toMatch(/SECRET|googleusercontent/)
  expect(problems).toMatchObject([{ kind: 'pictureNotPasted', values: { hasKey: true } }])
})

test('a web page: a linked picture, code, an embed, a table and tasks', async () => {
  const { markdown, problems } = await pasted('web')
  for (const part of [
    '[![A hive](https://example.org/img/a.jpg)](https://example.org/big.jpg)\n\n<figcaption>Photo by Bob',
    '[Talk](https://video.example/embed/abc)\n\n```sh\nbee start\n  --full-node\n```\n\n```\nline one\nline two\n```',
    '<caption>Table 1. Nodes by year</caption>\n<tr><th>Year</th><th colspan="2">Nodes</th>',
    "- [x] Done\n- [ ] Not done\n\n### [Read next](https://example.org/next)\n\n[A card's summary](https://example.org/next)",
  ])
    expect(markdown).toContain(part)
  expect(problems).toEqual([])
})

test.each([
  [
    'Notion',
    '<ul><li>[x]  Done</li><li>[ ]  Open<ul><li>Inner</li></ul></li></ul><p>&lt;aside&gt;\n💡 Mind</p><p>&lt;/aside&gt;</p>',
    '- [x] Done\n- [ ] Open\n  - Inner\n\n> [!NOTE]\n> 💡 Mind',
  ],
  [
    'Apple Notes',
    `<style>p.p1 {font: 20.0px 'Helvetica Neue'} p.p2 {font: 13.0px 'Helvetica Neue'} span.s1 {font-weight: bold} span.s2 {text-decoration: line-through}</style>
    <p class="p1"><b>Plan</b></p><p class="p2"><br></p><p class="p2"><span class="s1">Buy</span> <span class="s2">milk</span></p>
    <ul class="ul1"><li class="li2">One</li><ul class="ul2"><li class="li2">Two</li></ul></ul>`,
    '## Plan\n\n**Buy** ~~milk~~\n\n- One\n  - Two',
  ],
  [
    'a mail',
    `<div style="display:none;max-height:0">Preview text</div><table role="presentation"><tr><td><table><tr><td><h1>News</h1></td></tr></table></td>
    <td><div>Hello</div><blockquote class="gmail_quote"><div>Earlier</div></blockquote></td></tr></table><img src="https://t.example/o" width="1" height="1">`,
    '# News\n\nHello\n\n> Earlier',
  ],
  [
    'Word for the web',
    ['1', '2', '1']
      .map(
        (level) =>
          `<div class="ListContainerWrapper"><ul><li data-aria-level="${level}"><p>L${level}</p></li></ul></div>`,
      )
      .join(''),
    '- L1\n  - L2\n- L1',
  ],
  [
    "Google Docs' tasks",
    '<ul><li role="checkbox" aria-checked="true"><img src="data:image/png;base64,AA==" aria-roledescription="checkbox"><p>Done</p></li></ul>',
    '- [x] Done',
  ],
  ['a page inside a form', '<form action="a"><p>Text</p><input value="x"></form>', 'Text'],
  [
    'a part of a table',
    '<tr><td>Name</td><td>Age</td></tr><tr><td>Bo</td><td>3</td></tr>',
    '| Name | Age |\n| --- | --- |\n| Bo | 3 |',
  ],
  ['a flat list', '<ul><li aria-level="1">A</li><li aria-level="2">B</li></ul>', '- A\n  - B'],
  [
    'Word, with a line end in a style',
    '<p style="mso-list:\nl0 level1"><span style="mso-list:\r\nIgnore">1.</span>One</p>',
    '1. One',
  ],
  [
    "Google Docs' code",
    `<b id="docs-internal-guid-1" style="font-weight:normal">${['if a:', '  b'].map((line) => `<p><span style="font-family:monospace">${line}</span></p>`).join('')}</b>`,
    '```\nif a:\n  b\n```',
  ],
])('%s keeps its structure', async (_, html, markdown) => {
  expect(await fromClipboard(html)).toEqual({ markdown, problems: [] })
})

test.each([
  ['<img src="https://a.example/a.png?jwt=SECRET">', '', ['pictureNotPasted']],
  [
    '<img src="https://a.example/image/https%3A%2F%2Fb.example%2Fa.png%3FX-Amz-Signature%3DSECRET">',
    '',
    ['pictureNotPasted'],
  ],
  ['<a href="https://a.example/a?X-Amz-Signature=SECRET">A</a>', 'A', ['linkNotPasted']],
  [
    '<a href="https://x.safelinks.protection.outlook.com/?url=https%3A%2F%2Fa.example%2F&data=SECRET">A</a>',
    '[A](https://a.example/)',
    [],
  ],
  ['<a href="smb://server/SECRET">A</a> <a href="../../Users/SECRET.xlsx">B</a>', 'A B', []],
  ['<style>#z { display: none }</style><p id=z>SECRET</p><p>A</p>', 'A', []],
  ['<p>A</p><svg><text>1</text></svg>', 'A', ['partNotPasted']],
])('of %s, nothing private stays, and what is missing is said', async (html, markdown, kinds) => {
  const { markdown: text, problems } = await fromClipboard(html)
  expect([text, problems.map(({ kind }) => kind)]).toEqual([markdown, kinds])
})
