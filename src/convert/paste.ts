import type { Problem } from '../problems/problem.js'
import { htmlToMarkdown } from './convert.js'

/** The `text/html` of a clipboard. `problems` are for the writer: what did not come along. */
export async function fromClipboard(html: string): Promise<{ markdown: string; problems: Problem[] }> {
  const problems: Problem[] = []
  // Outside of a table, a parser drops the tags of its rows.
  const whole = /<t[rd][\s>]/i.test(html) && !/<table/i.test(html) ? `<table>${html}</table>` : html
  if (/<v:imagedata/i.test(html) && !/<img/i.test(html))
    problems.push({ kind: 'pictureNotPasted', values: { description: '', hasKey: false } })
  const markdown = await htmlToMarkdown(whole, (problem) => problems.push(problem), { isPaste: true })
  return { markdown: markdown.trimEnd(), problems }
}
