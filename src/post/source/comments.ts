/** Takes a writer's comments out of a source before it is published, as location.ts does a photo's place. */

import { unlessFaulty } from '../../base/errors.js'
import { type Comment, findComments } from '../find-comments.js'
import { lineAt } from '../text.js'
import { FrontMatter } from './front-matter.js'
import { sign } from './hold.js'

/** `lines` has the line on which each comment begins. With a `hold`, the text is not fit to publish. */
export function withoutComments(text: string, matter: FrontMatter) {
  const { body, bodyStart, matterStart } = matter.split
  const { comments, doubt } = findComments(body)
  const { kept, lines } = matterWithoutComments(matter, lineAt(text, matterStart))
  let [line, counted] = [lineAt(text, bodyStart), 0]
  for (const { start } of comments) {
    line += lineAt(body.slice(counted), start - counted) - 1
    counted = start
    lines.push(line)
  }
  const closingFence = text.slice(matterStart + matter.split.matter.length, bodyStart)
  return {
    text: text.slice(0, matterStart) + kept + closingFence + cutOut(body, comments),
    lines,
    hold: doubt && sign({ kind: doubt.kind }, lineAt(text, bodyStart + doubt.at)),
  }
}

/** A comment that has lines of its own takes them along. So do spaces that would indent a line, or break it. */
function cutOut(body: string, comments: Comment[]): string {
  let done = 0
  const parts = comments.map(({ start, end }) => {
    const before = body.slice(done, start)
    const lineStart = before.lastIndexOf('\n') + 1
    const isFirst = lineStart > 0 || done === 0 || body[done - 1] === '\n'
    const startsLine = isFirst && /^[ \t>]*$/.test(before.slice(lineStart))
    const spaces = /^[ \t]*\n?/.exec(body.slice(end, end + 200))?.[0] ?? ''
    const endsLine = spaces.endsWith('\n') || end + spaces.length === body.length
    done = startsLine ? end + spaces.length : end
    if (!endsLine) return before
    return startsLine
      ? before.slice(0, lineStart)
      : before.slice(0, -200) + before.slice(-200).replace(/[ \t]+$/, '')
  })
  return parts.join('') + body.slice(done)
}

/** A `#` starts a comment if the fields are the same without the rest of its line. In `title: "A # b"` they are not. */
function matterWithoutComments({ split: { matter, format }, fields }: FrontMatter, firstLine: number) {
  if (!matter.includes('#')) return { kept: matter, lines: [] }
  const fence = format === 'toml' ? '+++' : '---'
  const meaning = JSON.stringify([...fields])
  const meaningOf = (rows: string[]) =>
    unlessFaulty(() => JSON.stringify([...new FrontMatter(`${fence}\n${rows.join('')}${fence}\n`).fields]))
  const rows = matter.split(/(?<=\n)/)
  const lines: number[] = []
  for (const [i, row] of rows.entries()) {
    const shorter = [...row.matchAll(format === 'toml' ? /[ \t]*#/g : /(?:^|[ \t]+)#/g)]
      .slice(0, 20)
      .map(({ index }) => (index === 0 ? '' : `${row.slice(0, index)}\n`))
    rows[i] = shorter.find((candidate) => meaningOf(rows.with(i, candidate)) === meaning) ?? row
    if (rows[i] !== row) lines.push(firstLine + i)
  }
  return { kept: rows.join(''), lines }
}
