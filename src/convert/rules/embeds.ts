/** Players and frames would load a third party, so each becomes a link to what it showed. */

import type { Element } from 'domhandler'
import { textContent } from 'domutils'
import { gistAt, parseUrl } from '../../post/links.js'
import { withoutAccessKey } from './addresses.js'
import {
  type Content,
  type Context,
  h,
  htmlOf,
  kept,
  link,
  one,
  parseHtml,
  type Rule,
  unwrap,
  wordsIn,
} from './dom.js'

/** From a player's address to that of the page with the same thing. */
const PAGES: [player: RegExp, page: string][] = [
  [
    /^.*youtube(?:-nocookie)?\.com\/embed\/videoseries\?.*?list=([\w-]+).*/,
    'https://www.youtube.com/playlist?list=$1',
  ],
  [/^.*youtube(?:-nocookie)?\.com\/(?:embed|v)\/([\w-]+).*/, 'https://www.youtube.com/watch?v=$1'],
  [/^.*vimeo\.com\/(?:video\/|moogaloop\.swf\?clip_id=)(\d+).*/, 'https://vimeo.com/$1'],
  [/^.*open\.spotify\.com\/embed(?:-podcast)?\/([\w/]+).*/, 'https://open.spotify.com/$1'],
  [/^.*dailymotion\.com\/embed\/video\/(\w+).*/, 'https://www.dailymotion.com/video/$1'],
  [/^.*codepen\.io\/([\w-]+)\/embed\/(?:preview\/)?(\w+).*/, 'https://codepen.io/$1/pen/$2'],
]
/** These only dress up a quotation that stands before them. */
const DRESSING =
  /platform\.(?:twitter|x|instagram)\.com|(?:instagram|tiktok|threads)\.\w+\/embed\.js|embed\.bsky\.app/

export function embedLink(address: string, title?: string): Element | undefined {
  const given = parseUrl(address.trim().replace(/^\/\//, 'https://'))
  if (!given) return address.trim() ? h('p', {}, link(address, title || address)) : undefined
  if (!/^https?:$/.test(given.protocol)) return undefined
  const inner = /embedly\.com$/.test(given.host) && given.searchParams.get('url')
  const player = withoutAccessKey(inner || given.href)
  const [pattern, form = ''] = PAGES.find(([each]) => each.test(player)) ?? []
  const page = pattern ? player.replace(pattern, form) : player
  return h(
    'p',
    {},
    link(page, title?.trim() || (pattern || inner || given.search === '' ? page : given.host)),
  )
}

function cannotBeShown(element: Element, { isPaste, note }: Context): Content {
  if (isPaste && element.name !== 'script') note({ kind: 'partNotPasted' })
  if (isPaste) return []
  note({ kind: 'elementAsComment', values: { name: element.name } })
  return kept(htmlOf(element))
}

function frame(element: Element, context: Context): Content {
  const { src = '', title, 'data-src': lazy } = element.attribs
  // What stands inside is for browsers that have no frames, and often is the very link.
  const own = one(parseHtml(textContent(element)), 'a[href^=http]')
  return (
    (own && wordsIn(own) ? h('p', {}, own) : embedLink(lazy ?? src, title)) ?? cannotBeShown(element, context)
  )
}

function script(element: Element, context: Context): Content {
  const { src = '' } = element.attribs
  const gist = gistAt(src)
  if (gist) return h('p', {}, link(gist, gist))
  return DRESSING.test(src) ? [] : cannotBeShown(element, context)
}

function plugin(element: Element, context: Context): Content {
  const { src, data } = element.attribs
  const address =
    src ?? data ?? one(element, 'embed')?.attribs.src ?? one(element, 'param[name=movie i]')?.attribs.value
  return embedLink(address ?? '') ?? cannotBeShown(element, context)
}

/** In our Markdown a film or a sound is written as a picture is. */
export function player(element: Element, context: Context): Content {
  const src = element.attribs.src || one(element, 'source[src]')?.attribs.src
  if (!src || /^(?:blob|file):/i.test(src)) return cannotBeShown(element, context)
  return h('p', {}, h('img', { src: withoutAccessKey(src), alt: element.attribs.title }))
}

export const EMBEDS: Rule[] = [
  // Some sites put the whole page in a form. Its fields and its recipient are no text in any case.
  [
    'form',
    (form, context) =>
      context.isPaste || wordsIn(form).length > 400 ? unwrap(form) : cannotBeShown(form, context),
  ],
  ['blockquote[class*=-tweet] > a[href]:empty', ({ attribs: { href = '' } }) => link(href, href)],
  ['iframe', frame],
  ['script', script],
  ['object, embed', plugin],
  ['video, audio', player],
  // One with no words and few parts is an icon.
  [
    'svg',
    (svg, context) =>
      one(svg, 'text, [data-mml-node]') || htmlOf(svg).length > 3000 ? cannotBeShown(svg, context) : [],
  ],
  ['canvas, applet', cannotBeShown],
]
