import type { Problem } from '../problems/problem.js'
import { htmlToMarkdown } from './convert.js'

/** The `text/html` of a clipboard. `problems` are for the writer: what did not come along. */
export async function fromClipboard(html: string): Promise<{ markdown: string; problems: Problem[] }> {
  const problems: Problem[] = []
  const markdown = await htmlToMarkdown(html, (problem) => problems.push(problem), { isPaste: true })
  return { markdown: markdown.trimEnd(), problems }
}
