/*
 * A video's poster and tracks, and a picture's dark version. A player and a <picture> pass the sanitiser as one <img>,
 * with these in an attribute. An author can write that attribute too, so whoever reads it trusts none of it.
 */

import { oneLine, unescapeHtml } from '../text.js'
import { decodeEntities } from '../words.js'
import type { Reference } from './body.js'

export const EXTRAS = 'data-extras'
const MAX_EXTRAS = 30

export interface Extra {
  role: string
  href: string
  kind?: string
  srclang?: string
  label?: string
  default?: string
}

const ATTRIBUTE = /\s([\w-]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+)))?/g

const attributesIn = (tag: string): Record<string, string> =>
  Object.fromEntries(
    [...tag.matchAll(ATTRIBUTE)].map(([, name = '', a, b, c]) => [
      name.toLowerCase(),
      decodeEntities(a ?? b ?? c ?? ''),
    ]),
  )

const tagsNamed = (name: string) => new RegExp(`<${name}\\s(?:"[^"]*"|'[^']*'|[^<>"'])*>`, 'gi')
const tagsIn = (html: string, name: string) => (html.match(tagsNamed(name)) ?? []).map(attributesIn)

function asAttribute(extras: Record<string, string>[]): string {
  const given = extras.filter(({ href }) => href).map((extra) => new URLSearchParams(extra))
  return given.length > 0 ? ` ${EXTRAS}="${given.join(' ').replaceAll('&', '&amp;')}"` : ''
}

/** A player's other sources and its fallback text would each show up beside it. */
function playerAsImage(player: string): string {
  const source = /\ssrc=(?:"[^"]*"|'[^']*'|[^\s>]+)/i.exec(player.replace(tagsNamed('track'), ''))?.[0]
  const extras = [
    { role: 'poster', href: tagsIn(player, 'video')[0]?.poster ?? '' },
    ...tagsIn(player, 'track').map(({ src = '', ...rest }) => ({ ...rest, role: 'track', href: src })),
  ]
  return source ? `<img${source} alt=""${asAttribute(extras)}>` : ''
}

/** Its other sources are formats and sizes of the same picture, which the site makes by itself. */
function pictureAsImage(picture: string): string {
  const dark = tagsIn(picture, 'source').find(({ media = '' }) =>
    /^\s*\(?\s*prefers-color-scheme\s*:\s*dark\s*\)?\s*$/i.test(media),
  )
  const [href = ''] = (dark?.srcset ?? dark?.src ?? '').trim().split(/,?\s/)
  const image = tagsNamed('img').exec(picture)?.[0]
  return href && image ? `<img${asAttribute([{ role: 'dark', href }])}${image.slice(4)}` : picture
}

export const mediaAsImages = (html: string): string =>
  html.replace(/<(video|audio|picture)\b[\s\S]{0,4000}?<\/\1>/gi, (whole, tag) =>
    /picture/i.test(tag) ? pictureAsImage(whole) : playerAsImage(whole),
  )

export const extrasOf = ({ attributes }: Pick<Reference, 'attributes'>): Extra[] =>
  (attributes[EXTRAS]?.split(' ', MAX_EXTRAS) ?? []).map((each) => ({
    role: '',
    href: '',
    ...Object.fromEntries(
      [...new URLSearchParams(unescapeHtml(each))].map(([name, value]) => [name, oneLine(value)]),
    ),
  }))
