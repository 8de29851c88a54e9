// node bench/fidelity.js <export>…: the share of posts whose words, links and pictures are the same after an import.
import { resolve } from 'node:path'
import { selectAll } from 'css-select'
import { removeElement, textContent } from 'domutils'
import { markOf } from '../dist/import/places.js'
import { decodeLink } from '../dist/post/links.js'
import { renderMarkdown } from '../dist/post/render/markdown.js'
import { parseSource } from '../dist/post/source/source.js'
import { Folder } from '../test/support/folder.js'
import { oldPosts, treeOf } from './old-posts.js'

/** No part of a text: what is not shown, a platform's controls, and the numbers and arrows of footnotes. */
const NOT_TEXT = `script, style, noscript, iframe, object, video, audio, svg, form:has(input:not([type=hidden]), textarea), [style*="-10000px"], button, title, [style*="display:none"], [style*="display: none"],
  [class*=subscription-widget], .button-wrapper:has([href*="/subscribe"], [href*="action=share"], [href*="/comments"], [href*="%%"]),
  .tweet-ufi, .tweet-header-avatar, .quote-tweet-avatar, .hide-text, .augmentation-placeholder, .blogger-post-footer,
  .kg-bookmark-icon, .kg-bookmark-thumbnail, .kg-signup-card, img[width="1"][height="1"],
  .footnote-ref, .footnote-backref, .footnote-anchor, .footnote-number, sup:has(> [href^="#fn-"]), .footnotes [href^="#fn-"], .sr-only`
const LINE =
  'p, div, br, li, td, th, pre, h1, h2, h3, h4, h5, h6, blockquote, figcaption, img, dt, dd, summary, section, center, table, hr, ul, ol'

/** The parts of a card, which its style sheet sets apart. */
const IN_CARD =
  '[class*=bookmark-], [class*=expanded-link-], [class*=embedded-post-], [class*=tweet-author], [class*=quote-tweet-]'
const TEX = /\$\$[^$]+\$\$|\\\([\s\S]+?\\\)|\\\[[\s\S]+?\\\]/g

const bare = (url) => decodeLink(url.trim()).replace(/^(?:https?:)?\/\//, '')

function contentOf(html) {
  const tree = treeOf(html)
  for (const element of selectAll(NOT_TEXT, tree)) removeElement(element)
  const links = selectAll('a[href]', tree)
    .filter((link) => textContent(link).trim() !== '' || selectAll('img', link).length > 0)
    .filter(({ attribs }) => attribs.href.trim() !== '' && !/\bimage-link\b/.test(attribs.class ?? ''))
    .map((link) => ({ url: bare(link.attribs.href), label: textContent(link).replace(/\s/g, '') }))
  const pictures = selectAll('img[src]:not([src=""])', tree).map(({ attribs }) => bare(attribs.src))
  for (const element of selectAll(`${LINE}, ${IN_CARD}`, tree))
    element.children = [{ type: 'text', data: ' ' }, ...element.children, { type: 'text', data: ' ' }]
  for (const formula of selectAll('math', tree)) formula.children = [{ type: 'text', data: ' ∑ ' }]
  // A formula counts as one word, whether it is drawn or not.
  // Each sign counts as a word, so that a stray asterisk or backslash is a difference.
  const words =
    textContent(tree)
      .replace(TEX, ' ∑ ')
      .replace(/[\uE010]\w+\uE011|[\u200b\ufeff\p{Cc}]/gu, ' ')
      .match(/[\p{L}\p{M}\p{N}]+|\S/gu) ?? []
  return { words, links, pictures }
}

async function pageOf(bytes, path) {
  const { body, slug } = parseSource(bytes, path, 'UTC')
  const { parts } = await renderMarkdown({ markdown: body, title: '', slug, search: false })
  const tagOf = ({ tag, href }) =>
    `<${tag} ${tag === 'a' ? 'href' : 'src'}="${href.replaceAll('&', '&amp;').replaceAll('"', '&quot;')}">`
  return parts.map((part) => (typeof part === 'string' ? part : tagOf(part))).join('')
}

function surplus(these, those) {
  const left = new Map()
  for (const word of those) left.set(word, (left.get(word) ?? 0) + 1)
  return these.filter((word) => left.set(word, (left.get(word) ?? 0) - 1).get(word) < 0)
}

function differences(source, page) {
  const labelsOf = (links) => links.map(({ label }) => label)
  const isLocal = ({ url }) => /\.md(?:#|$)|^media\//.test(url)
  // An embed arrives as a link, whose words are new.
  const labels = surplus(labelsOf(page.links.filter((link) => !isLocal(link))), labelsOf(source.links)).join(
    '',
  )
  const found = {
    'words lost': surplus(source.words, page.words),
    'words added': surplus(page.words, source.words).filter((word) => !labels.includes(word) && word !== '·'),
    // A link to the old site now leads to the imported post, or has the site's address before it.
    'links lost': source.links
      .filter(
        ({ url, label }) =>
          !page.links.some((link) => link.url.endsWith(url) || (isLocal(link) && label.includes(link.label))),
      )
      .map(({ url }) => url),
    'pictures lost': source.pictures.filter((url) => !page.pictures.some((other) => other.endsWith(url))),
  }
  return Object.entries(found).flatMap(([kind, items]) =>
    items.length > 0 ? `${kind}: ${items.join(' ').slice(0, 160)}` : [],
  )
}

/** Lines of the report that are about a post's text. One about a file that is not at hand does not count. */
const ABOUT_TEXT = /kept as a comment|left out|does not look|does not have its/

const total = { posts: 0, same: 0, unnamed: 0 }
console.log(
  '| Export | Posts | The same | Others, named in the report | Others, not named |\n| --- | ---: | ---: | ---: | ---: |',
)
for (const path of process.argv.slice(2).map((each) => resolve(each))) {
  const blog = new Folder()
  const { report, source } = await blog.json('import', path, '--author', 'editor')
  const files = Object.entries(blog.files('content')).filter(([name]) => name.endsWith('.md'))
  const byMark = new Map(files.map((file) => [/^imported: "?(\w+)/m.exec(file[1])?.[1], file]))
  const counts = { posts: 0, same: 0, unnamed: 0 }
  for (const { id, html } of oldPosts(path)) {
    const [name, bytes] = byMark.get(markOf({ id })) ?? [id]
    const found = bytes
      ? differences(contentOf(html), contentOf(await pageOf(bytes, name)))
      : ['not imported']
    const isNamed = report.some(({ file, message }) => file.endsWith(name) && ABOUT_TEXT.test(message))
    counts.posts++
    if (found.length === 0) counts.same++
    else if (!isNamed) counts.unnamed++
    if (found.length > 0) console.error(`${isNamed ? 'named' : 'NOT NAMED'} ${name}\n  ${found.join('\n  ')}`)
  }
  for (const key in total) total[key] += counts[key]
  const row = (name, { posts, same, unnamed }) =>
    console.log(
      `| ${name} | ${posts} | ${((100 * same) / posts).toFixed(1)}% | ${posts - same - unnamed} | ${unnamed} |`,
    )
  row(source, counts)
  if (path === resolve(process.argv.at(-1))) row('All', total)
  blog.remove('')
}
