/** A link that is a paragraph of its own, to a recording, a post on a social network or a file. It stays a plain link. */

import type { Attachment } from '../../formats/entry.js'
import { extensionOf } from '../../post/content-types.js'
import { localesFor } from '../../post/dates.js'
import type { Part, Reference } from '../../post/render/body.js'
import { cardOf } from '../../post/render/web-addresses.js'
import { escapeHtml } from '../../post/text.js'
import type { Surroundings } from './surroundings.js'

const UNITS = ['kilobyte', 'megabyte', 'gigabyte']

/** Making one takes far longer than using it. */
const formats = new Map<string, Intl.NumberFormat>()

function sizeText(bytes: number, lang: string): string {
  const power = bytes < 999_500 ? 1 : bytes < 999_500_000 ? 2 : 3
  const amount = Math.max(0.1, bytes / 1000 ** power)
  const unit = UNITS[power - 1]
  const key = `${lang} ${unit}`
  const format = formats.get(key) ?? new Intl.NumberFormat(localesFor(lang), { style: 'unit', unit })
  formats.set(key, format)
  return format.format(Number(amount.toFixed(amount < 10 ? 1 : 0)))
}

function aboutFile(file: Attachment, site: Surroundings): string[] {
  const bytes = site.bytesOf(file)
  return [extensionOf(file.name).toUpperCase(), bytes === undefined ? '' : sizeText(bytes, site.lang)]
}

/** The `<br>` is for feed readers, which have none of our styles. */
const card = (kind: string, link: Reference, title: string, about: string[]): Part[] => [
  `<p class="card card-${kind}">`,
  link,
  `<span class="card-title" dir="auto">${title}</span><br><small dir="auto">${escapeHtml(about.filter(Boolean).join(' · '))}</small></a></p>`,
]

/** `label` is the link's HTML. What is said below it comes from the address alone. */
export function cardFor(link: Reference, label: string, site: Surroundings): Part[] | undefined {
  const { url = '', file } = site.of(link.href)
  if (label.trim() === '') return undefined
  if (file) return file.width ? undefined : card('file', link, label, aboutFile(file, site))
  const known = cardOf(url)
  if (!known) return undefined
  const title = label.replace(/^https?:\/\/(?:www\.)?(?=\S+$)/i, '')
  return card(known.kind, link, title, [known.site, new URL(url).host.replace(/^www\./, '')])
}
