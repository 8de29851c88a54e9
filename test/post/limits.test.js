import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { LIMITS } from '../../dist/post/limits.js'
import { renderMarkdown } from '../../dist/post/render/markdown.js'
import { parseSource } from '../../dist/post/source/source.js'
import { ROOT } from '../support/folder.js'

const DOC = readFileSync(`${ROOT}/docs/trust.md`, 'utf8').replace(/\s+/g, ' ')
const render = (markdown) => renderMarkdown({ markdown, title: '', slug: 'x', search: true })
const number = (limit) => limit.toLocaleString('en')
const mb = (bytes) => `${bytes / 2 ** 20} MB`

test.each([
  `| ${mb(LIMITS.sourceBytes)}; ${mb(LIMITS.htmlCharacters)} |`,
  `of HTML | ${LIMITS.nesting}; ${LIMITS.htmlNesting} |`,
  `images in a post | ${number(LIMITS.linksPerPost)} |`,
  `a name or tag | ${LIMITS.title}; ${LIMITS.name} characters |`,
  `with its files | ${mb(LIMITS.membersOnlyBytes)} |`,
  `shortened to ${number(LIMITS.summary)} characters`,
  `first ${number(LIMITS.termsPerPost)} distinct words`,
])('docs/trust.md says "%s"', (text) => {
  expect(DOC).toContain(text)
})

test.each([
  [(depth) => `${'> '.repeat(depth)}x`, LIMITS.nesting],
  [(depth) => `${'<div>'.repeat(depth)}x`, LIMITS.htmlNesting],
])('nesting is refused just past its limit, which the message names', async (nested, limit) => {
  await render(nested(limit))
  await expect(render(nested(limit + 1))).rejects.toThrow(`more than ${limit} levels`)
})

test('a long summary is shortened, and words past the limit are left out of the search', async () => {
  const { summary } = parseSource(Buffer.from(`---\nsummary: ${'x'.repeat(2000)}\n---\n`), 'a.md', 'UTC')
  expect(summary).toHaveLength(LIMITS.summary)
  const words = Array.from({ length: LIMITS.termsPerPost + 500 }, (_, n) => `w${n}`)
  expect((await render(words.join(' '))).terms.levels).toHaveLength(LIMITS.termsPerPost)
})
