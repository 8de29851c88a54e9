/*
 * Paragraphs that are shown as something else: a picture with its caption, a gallery, a card. That depends on the post's
 * files and on where its links lead, so the site decides it. It comes after the sanitiser, which keeps none of these
 * classes, so a post cannot write a card of its own.
 *
 * While paragraphs are looked for, each reference stands in the text as a tag with a NUL and its number.
 */

import type { Part, Reference } from '../../post/render/body.js'
import { cardFor } from './cards.js'
import { type Picture, picturesBlock } from './pictures.js'
import type { Surroundings } from './surroundings.js'

const STAND_IN = /<(?:a|img) \0(\d+)>/
const PICTURE = /(<a [^>]*>)\s*(<img \0\d+>)\s*<\/a>|(<img \0\d+>)/g
/** An item of a tight list has no `<p>`. */
const PICTURES = String.raw`<(?<box>p|li)>\s*(?<pictures>(?:(?:<a [^>]*>\s*<img \0\d+>\s*</a>|<img \0\d+>)\s*){1,500})</\k<box>>`
const LONE_LINK = String.raw`<p>\s*(?<link><a [^>]*>)(?<label>(?:[^<]|</?(?:em|strong|del|mark|code|[bi])>){1,2000})</a>\s*</p>`
const BLOCK = new RegExp(`${PICTURES}|${LONE_LINK}|<(?<figure>/?)figure[ >]`, 'g')

/** A quick look that spares most posts the rest: a paragraph that a link begins, a title, or a picture with no words after it. */
function mayBeginBlock(part: Part, i: number, parts: Part[]): boolean {
  if (typeof part === 'string') return /<p>\s*<a /.test(part)
  if (part.tag === 'a')
    return String(parts[i - 1])
      .trimEnd()
      .endsWith('<p>')
  return 'title' in part.attributes || /^\s*(?:<\/a>\s*)?(?:<a |$)/.test(String(parts[i + 1]))
}

/** Returns `parts` itself if nothing changes. */
export function arrange(parts: Part[], site: Surroundings): Part[] {
  if (!parts.some(mayBeginBlock)) return parts
  const text = parts.map((part, i) => (typeof part === 'string' ? part : `<${part.tag} \0${i}>`)).join('')
  const partsOf = (html: string): Part[] =>
    html.split(STAND_IN).map((piece, i) => (i % 2 === 0 ? piece : (parts[Number(piece)] as Reference)))
  const referenceOf = (tag: string) => partsOf(tag)[1] as Reference | undefined
  const linkOf = (tag: string): Reference =>
    referenceOf(tag) ?? { tag: 'a', href: /^<a href="([^"]*)">/.exec(tag)?.[1] ?? '', attributes: {} }
  const picturesIn = (html: string): Picture[] =>
    [...html.matchAll(PICTURE)].map(([, link, linked, bare = '']) => {
      const image = referenceOf(linked ?? bare) as Reference
      return { image, link: link && (referenceOf(link) ?? link), file: site.fileAt(image.href) }
    })

  const arranged: Part[][] = []
  let [done, figures] = [0, 0]
  for (const found of text.matchAll(BLOCK)) {
    const { box, pictures, link, label = '', figure } = found.groups ?? {}
    if (figure !== undefined) figures += figure ? -1 : 1
    const block = pictures
      ? picturesBlock(picturesIn(pictures), site, figures > 0)
      : link && cardFor(linkOf(link), label, site)
    if (!block) continue
    arranged.push(partsOf(text.slice(done, found.index)), box === 'li' ? ['<li>', ...block, '</li>'] : block)
    done = found.index + found[0].length
  }
  return done === 0 ? parts : [...arranged, partsOf(text.slice(done))].flat()
}
