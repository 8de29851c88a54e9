import { expect, test } from 'vitest'
import { renderMarkdown } from '../../dist/post/render/markdown.js'

test.each([
  ['![a](a.png "Caption")\n\nWords.', 'Words.'],
  ['![a](a.png "Caption")\n\nWords.\n\n<!--more-->\n\nRest.', 'Words.'],
  ['https://youtu.be/abc\n\nWords.', 'Words.'],
  ['https://youtu.be/abc\n\nWords.\n\n<!--more-->\n\nRest.', 'Words.'],
  ['<iframe src="//www.youtube.com/embed/abc"></iframe>\n\nWords.', 'Words.'],
  ['[Report](media/report.pdf)\n\nWords.', 'Words.'],
  ['[A talk](https://youtu.be/abc)', 'A talk'],
  ['[A talk](https://youtu.be/abc) on bees.\n\nWords.', 'A talk on bees.'],
  ['[A site](example.com)\n\nWords.', 'A site'],
  ['[Part one](one.md)\n\nWords.', 'Part one'],
  ['&nbsp;\n\n> &nbsp;\n\n- [ ] &nbsp;\n\nWords.', 'Words.'],
  ['- &nbsp;\n- one\n- &nbsp;\n- two\n- &nbsp;', 'one · two'],
  ['- [ ] one\n\n- [ ] &nbsp;\n\n- [x] two', 'one · two'],
  ['Words.[^1]\\\n&nbsp;\n\n[^1]: &nbsp;', 'Words.'],
  ['&nbsp;', ''],
  ['نص `--force` نص', 'نص \u200e--force\u200e نص'],
])('the summary of %j is %j', async (markdown, summary) => {
  expect((await renderMarkdown({ markdown, title: 'T', slug: 't', search: false })).summary).toBe(summary)
})
