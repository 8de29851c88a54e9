/** Medium's export: a page of HTML for each story, in `posts/`. Nothing else of it is read. */

import { basename, dirname, join } from 'node:path'
import type { Element } from 'domhandler'
import { appendChild, prevElementSibling, removeElement } from 'domutils'
import { htmlToMarkdown } from '../../convert/convert.js'
import {
  all,
  type Content,
  closest,
  h,
  htmlOf,
  link,
  one,
  parseHtml,
  type Rule,
  unwrap,
  wordsIn,
} from '../../convert/rules/dom.js'
import { decodeLink } from '../../post/links.js'
import { startOf, wholeText } from '../convert/export-file.js'
import type { OldAuthor, OldPost } from '../convert/model.js'
import type { Platform } from '../convert/source.js'

const STORY = /^(?:\d{4}-\d\d-\d\d|draft)_.*?-?([\da-f]{8,12})(?: ?\(\d+\))?\.html$/
const isStory = (file: string) => STORY.test(basename(file)) && /\bh-entry\b/.test(startOf(file))

/** The title in the text has hair spaces and hard ones. */
const unspaced = (text: string) => text.replace(/\s/g, '')

/** A block of code is a `pre` for each of its paragraphs. */
function joinCode(pre: Element): Content {
  const before = prevElementSibling(pre)
  if (before?.name !== 'pre') return undefined
  if (before.lastChild && 'name' in before.lastChild && before.lastChild.name === 'br')
    removeElement(before.lastChild)
  appendChild(before, h('span', {}, '\n\n', unwrap(pre)))
  return []
}

function card(box: Element): Content {
  const [href = '', title, about] = [one(box, 'a')?.attribs.href, one(box, 'strong'), one(box, 'em')]
  const lines = [link(href, wordsIn(title) || href), wordsIn(about)]
  for (const part of [title, about]) if (part) removeElement(part)
  return h(
    'blockquote',
    {},
    [...lines, wordsIn(box)].map((line) => h('p', {}, line)),
  )
}

const isLinked = (heading: Element) =>
  all(closest(heading, 'body') ?? heading, 'a[href^="#"]').some(
    ({ attribs }) => attribs.href === `#${heading.attribs.id}`,
  )

const TIDY: Rule[] = [
  ['.section--first .section-divider', () => []],
  ['pre.graf-after--pre:not([data-code-block-lang])', joinCode],
  // Every paragraph has an id. Only those that a link means are worth keeping.
  ['h3[id], h4[id]', (heading) => void (isLinked(heading) || delete heading.attribs.id)],
]

const CARDS: Rule[] = [['.graf--mixtapeEmbed', card]]

async function readStory(file: string, owner?: OldAuthor): Promise<OldPost> {
  const page = parseHtml(await wholeText(file))
  const [title, body = h('div', {})] = [
    wordsIn(one(page, '.p-name') ?? one(page, 'title')),
    one(page, '.e-content'),
  ]
  const [key = '', byline] = [STORY.exec(basename(file))?.[1], one(page, '.p-author')]
  const path = URL.parse(one(page, '.p-canonical')?.attribs.href ?? '')?.pathname
  const date = one(page, '.dt-published')?.attribs.datetime
  const isDraft = basename(file).startsWith('draft_') || !date
  // A reply to somebody's story is exported as a story, with its first words for a title.
  const isReply =
    !isDraft && all(body, '.graf').length < 4 && !!one(body, '.graf') && !one(body, '.graf:not(.graf--p)')
  const heading = one(body, '.graf--title')
  if (heading && unspaced(wordsIn(heading)) === unspaced(title)) removeElement(heading)
  return {
    id: `medium ${key}`,
    key,
    guid: `https://medium.com/p/${key}`,
    origin: basename(file),
    title,
    slug: decodeLink(basename(path ?? '').replace(/-?[\da-f]{8,12}$/, '')) || title,
    date,
    authors: [(byline && { name: wordsIn(byline) }) ?? owner ?? []].flat(),
    tags: [],
    summary: wordsIn(one(page, '.p-summary')),
    draft: isDraft || isReply,
    isPage: false,
    urls: path ? [`/${basename(path)}`] : [],
    body(note) {
      if (isReply) note({ kind: 'wasHidden', values: { why: 'reply' } })
      return htmlToMarkdown(htmlOf(body.children), note, { tidy: TIDY, cards: CARDS })
    },
  }
}

export const medium: Platform = async ({ files }) => {
  // A browser numbers a file that is downloaded twice.
  const stories = [
    ...new Map(files.filter(isStory).map((file) => [STORY.exec(basename(file))?.[1], file])).values(),
  ]
  if (stories.length === 0) return undefined
  const root = dirname(stories[0] as string)
  // A draft names nobody.
  const named = [join(dirname(root), 'profile', 'profile.html'), stories[0] as string].find((file) =>
    files.includes(file),
  )
  const name = wordsIn(one(parseHtml(await wholeText(named as string)), '.h-card .p-name, .p-author'))
  return {
    kind: 'Medium',
    feedStays: true,
    root,
    mediaDirs: [],
    keyIn: ({ pathname }) => /[/-]([\da-f]{10,12})\/?$/.exec(pathname)?.[1],
    ownFile: (address) => (/^(?:cdn-images-\d|miro)\.medium\.com$/.test(address.host) ? address : undefined),
    async *posts() {
      for (const file of stories) yield await readStory(file, name ? { name } : undefined)
    },
  }
}
