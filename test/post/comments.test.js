import { describe, expect, test } from 'vitest'
import { parseSource } from '../../dist/post/source/source.js'

const parse = (text) => parseSource(Buffer.from(text), 'post.md', 'UTC')
const FENCE = '```'

describe('a comment is left out', () => {
  test.each([
    ['A %% x %% and %%y z%%.', 'A  and .'],
    ['A %%time to go%% b %%I think so%% c %%a note %% d', 'A  b  c  d'],
    ['A %% due in 2025 %% and', 'A  and'],
    ['A %% wrapped\nover lines %% b', 'A  b'],
    ['文%%注%%文%% 注 %%文', '文文文'],
    ['A%%x%%%%y%% b', 'A b'],
    ['Use %%time here %%x y%% or %%timeit.', 'Use %%time here  or %%timeit.'],
    ['Use %%time.\n\n%%\nx\n\ny\n%%\nB', 'Use %%time.\n\nB'],
    ['[a](https://a.example/)%%x%% https://b.example %%y%%', '[a](https://a.example/) https://b.example'],
    ['A %% it`s %% and `%%b%%` %%c%%', 'A  and `%%b%%`'],
    ['<!-- x --> `%%a%%` %%b%%', '`%%a%%`'],
    [`%%\n${FENCE}js\nx\n${FENCE}\n%%\nA`, 'A'],
    ['<pre>a <!-- x --> %%b%%</pre>', '<pre>a  %%b%%</pre>'],
    ['<code>%%a%%</code> %%x%%', '<code>%%a%%</code>'],
    ['It is $5 %%x y%% or $6', 'It is $5  or $6'],
    [':::note\n%%x%%\nA\n:::', ':::note\nA\n:::'],
    ['[//]: # (one\ntwo)\nA', 'A'],
    ['[//]: # (one (1)\ntwo (2))\nA (b)', 'A (b)'],
    ['[comment]: <> "one\ntwo\nthree"\nA', 'A'],
    ["[Comment]: # 'it's one\ntwo'\nA", 'A'],
    ['[//]: #\n  (x)\nA', 'A'],
    ['[//]: # (x :)\n[//]: # y\nA', 'A'],
    ['> [//]: # (one\n> two)\n> A', '> A'],
    [`<!--\n${FENCE}mermaid\ngraph TD\nA --> B\nB -->|y| C\n${FENCE}\n-->\nA <!-- x -->`, 'A'],
    [`<!-- ${FENCE}mermaid\nA-->>B: hi\n${FENCE} -->\nA`, 'A'],
    ['<!--\n    A ---> B\n\n    B <--> C\n    -->\nA', 'A'],
    ['<!-- x -->\nA --> B\n\nNext -->', 'A --> B\n\nNext -->'],
    [`<!--\nx\n-->\n${FENCE}\n-->\n${FENCE}`, `${FENCE}\n-->\n${FENCE}`],
    ['{::comment}\nx\n{:/}\n{{< comment >}}x{{< /comment >}}\nA', 'A'],
  ])('%j', (text, published) => {
    const source = parse(text)
    expect([String(source.published), source.hold]).toEqual([published, undefined])
  })

  test('and its line is told', () => {
    const text =
      '\n---\n# x\ntitle: "A # b"\nslug: a # x\n---\n<!--\nx\n-->\n<!--more-->\n`%%a%%`\nA %%x%% %%y%%\n'
    expect(parse(text).comments).toEqual([3, 5, 7, 12, 12])
  })
})

test.each([
  '<pre><code>for %%f in (*) do echo %%f done%%\n\n%% a %%</code></pre>',
  '<div><pre>\n\n{# a #}\n\n</pre></div>',
  'Press <kbd>%%a b%%</kbd>, <samp>%%a b%%</samp> or <TT>%%a b%%</TT>.',
  'Use %%time for one run and %%timeit for many.',
  '- %%bash runs a shell\n- %%writefile saves (%%capture hides)',
  '%%time\nx = 1\n\n%%timeit\ny = 2',
  'Write for %%A in (*.txt) do echo %%~nA, or %%i and %%j.',
  'Call printf("%d%% of %.1f%%") or use "%%" and %%5d.',
  "Ask WHERE a LIKE '%%bee%%' OR b ILIKE '%%%s%%'.",
  'See https://a.example/b%%20c%%20d and [this](/find/%%id%%).',
  `Take x%%2 and y%%3, or \${name%%.*} and \${path%%/*}.`,
  '%%%%%%%%%%\nA rule\n%%%%%%%%%%',
  '$$\n%% first\nx = 1\n%% second\n$$',
  `> [!note] \`%%a b%%\`\n> ${FENCE}erlang\n> %% a\n> %% b %%\n> ${FENCE}`,
  ':::tip\n    %%a b%%\n:::',
  `A[^1]\n\n[^1]: B\n\n    ${FENCE}\n    %%a b%%\n    ${FENCE}\n`,
  'Write {% draft %} at the top.',
])('%j has no comment, and goes out whole', (text) => {
  expect(parse(text)).toMatchObject({ published: Buffer.from(text), comments: [], hold: undefined })
})

test.each([
  ...[
    'Use %%mymagic and then %%yours.',
    'A %%I never closed this',
    'A%%never closed',
    'A %%time to go %% b',
    'A %%f owes 50%% b',
    'Write %% for a sign, since %% is the escape.',
    'It is 100 %% sure and 50 %% not.',
    'Take count %% 2 and total %% 3.',
    'Look for "%%bee%%" there.',
    'See https://a.example/?id=%%id%% there.',
    '%% Adds one\nadd(X) -> X + 1.\n%% Takes one',
    'A --> B %% one\nB --> C %% two',
    '%%{init: {"theme": "dark"}}%%',
    '%%% Module %%%',
    'The %% prefix, like `x%% y`, is odd.',
    `%%\n${FENCE}lex\n%%\nrules\n${FENCE}`,
  ].map((text) => [text, 'unclearPercents']),
  ...[
    '[//]: # (one\n\ntwo)',
    '[//]: # (fine :)\nand more)',
    '[//]: # (one) and more',
    '[//]: # "never closed\nA',
    'A <!-- b --> c --> d',
    '<!-- A --> B -->',
    '<!--\nA -->\nB -->',
    '<!-- graph\nA --> B\n\nB --> C -->',
    '<!--\nA --> B\nB --> C',
    `<!--\n${FENCE}mermaid\nA --> B\n${FENCE}`,
    `<!--\n${FENCE}html\n<!-- b -->\n${FENCE}\n-->`,
    'Open with <!-- and close with `-->`.',
    '{% comment %}a{% comment %}b{% endcomment %}c{% endcomment %}',
    '{/* a */} b */}',
  ].map((text) => [text, 'unclearComment']),
  ['So $a^2 %%why%% + b$ is', 'commentOrCode'],
  ['The <code> tag %%say more%% is old.', 'commentOrCode'],
  ['{{< private >}}x{{< /private >}}', 'hidingTag'],
])('%j cannot be told, and holds its post', (text, kind) => {
  expect(parse(`Text\n\n${text}`).hold).toEqual({ kind: 'sign', line: 3, reason: { kind } })
})

test.each([
  ['<pre>\n<<<<<<< HEAD\ndraft: true\n</pre>', undefined],
  ['$$\n<<<<<<< HEAD\nx\n$$', 'mergeMarkers'],
  [`${FENCE}\nx\n${FENCE}\n\n#draft`, 'flagInText'],
])('in %j, the hold is %s', (text, kind) => {
  expect(parse(text).hold?.reason.kind).toBe(kind)
})
