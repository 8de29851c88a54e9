/** Readers' comments, from the HTML of an export to the text that is kept. */

import { all, linesIn, parseHtml, replace, wordsIn } from '../../convert/rules/dom.js'
import type { Comment } from '../../formats/comments.js'
import { LIMITS } from '../../post/limits.js'
import { digest } from '../../post/names.js'
import { oneLine, shorten, withoutControls } from '../../post/text.js'

export interface OldComment {
  id: string
  parent?: string
  name: string
  url?: string
  /** An instant, in any form that `Date` reads. */
  date: string
  html: string
  isAuthor?: boolean
  /** Where it was sent from. It is only looked for in the text. */
  ip?: string
}

const EMAIL = /(?<![\w.+/:-])(?:mailto:)?[\w.+-]{1,64}@[\w-]+(?:\.[\w-]+)*\.[a-z]{2,}\b(?![.\w-]*:\w)/gi

/** With each link's address after its words. */
function textOf(html: string): string {
  const root = parseHtml(html)
  for (const element of all(root, 'script, style')) replace(element, [])
  for (const image of all(root, 'img')) replace(image, image.attribs.alt || ` ${image.attribs.src ?? ''} `)
  for (const block of all(root, 'p, blockquote, pre')) replace(block, ['\n\n', [...block.children], '\n\n'])
  for (const anchor of all(root, 'a[href^=http]')) {
    const [words, url = ''] = [wordsIn(anchor), anchor.attribs.href]
    replace(anchor, url.includes(words.replace(/(?:\.{3}|…)$/, '')) ? url : `${words} (${url})`)
  }
  return withoutControls(linesIn(root))
    .replace(/[ \t]+$/gm, '')
    .replace(/\n{3,}/g, '\n\n')
    .trim()
}

/** Oldest first. A reply to a reply belongs to the comment that began the thread. */
export function keptComments(given: OldComment[]): Comment[] {
  const comments = given
    .filter(({ date }) => new Date(date).getUTCFullYear() >= 1000 && new Date(date).getUTCFullYear() < 10_000)
    .map((comment) => ({
      ...comment,
      text: textOf(comment.html),
      date: new Date(comment.date).toISOString(),
    }))
    .filter(({ text }) => text !== '')
    .sort((a, b) => a.date.localeCompare(b.date))
  const byId = new Map(comments.map((comment) => [comment.id, { ...comment, id: digest(comment.id, 10) }]))
  return [...byId.values()].map(({ id, parent, name, url = '', date, text, isAuthor, ip }) => {
    let first = byId.get(parent ?? '')
    for (let steps = 0; first && byId.has(first.parent ?? '') && steps < 1000; steps++)
      first = byId.get(first.parent ?? '')
    const cleaned = (words: string, mark: string) =>
      (ip ? words.replaceAll(ip, mark) : words).replace(EMAIL, mark)
    return {
      id,
      name: shorten(oneLine(cleaned(textOf(name), '')), LIMITS.name) || 'Anonymous',
      url: /^https?:\/\/[^\s@]{4,500}$/.test(url) && URL.canParse(url) ? url : undefined,
      date,
      text: shorten(cleaned(text, '[…]'), LIMITS.commentCharacters),
      parent: first?.id === id ? undefined : first?.id,
      isAuthor: isAuthor || undefined,
    }
  })
}
