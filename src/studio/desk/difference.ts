import { diffWordsWithSpace } from 'diff'
import { shorten } from '../../post/text.js'
import { type PostFields, toDocument } from './document.js'

export interface Passage {
  kind: 'same' | 'added' | 'removed' | 'skipped'
  text: string
}

const CONTEXT = 120
const LABELS: Record<keyof PostFields, string> = {
  title: 'Title',
  with: 'Co-authors',
  tags: 'Tags',
  date: 'Date',
  summary: 'Summary',
  cover: 'Cover',
  coverAlt: 'Description of the cover',
  slug: 'Slug',
  lang: 'Language',
  members: 'Members only',
  isClosed: 'Comments are closed',
}

/** A post's text, under its details as the editor names them. */
export function readable(text: string, zone: string): string {
  const { fields, body } = toDocument(text, zone)
  if (!fields) return text
  const lines = (Object.keys(LABELS) as (keyof PostFields)[]).flatMap((name) => {
    const value = name === 'date' ? fields.date.replace('T', ' ') : fields[name]
    const shown = value === true ? 'yes' : [value || []].flat().join(', ')
    return shown ? `${LABELS[name]}: ${shown}\n` : []
  })
  return `${lines.join('')}\n${body}`
}

/** The files themselves are compared only if nothing differs that the editor shows. */
export function changesBetween(before: string, after: string, zone: string): Passage[] {
  const passages = differenceOf(readable(before, zone), readable(after, zone))
  return passages.length > 0 ? passages : differenceOf(before, after)
}

/** Word by word, with only the ends of a long passage that is the same. Empty if the texts are. */
function differenceOf(before: string, after: string): Passage[] {
  if (before === after) return []
  const changes = diffWordsWithSpace(before, after, { timeout: 500 }) ?? [
    { value: before, removed: true, added: false },
    { value: after, removed: false, added: true },
  ]
  return changes.flatMap(({ value: text, added, removed }, i): Passage[] => {
    if (added || removed) return [{ kind: added ? 'added' : 'removed', text }]
    if (text.length < 3 * CONTEXT) return [{ kind: 'same', text }]
    return [
      { kind: 'same', text: i > 0 ? text.slice(0, CONTEXT).replace(/\S*$/, '') : '' },
      { kind: 'skipped', text: '…' },
      { kind: 'same', text: i < changes.length - 1 ? text.slice(-CONTEXT).replace(/^\S*/, '') : '' },
    ]
  })
}

/** Enough to tell one text from another in a list. */
export function glimpseOf(text: string): { title: string; start: string; words: number } {
  const { fields, body } = toDocument(text, 'UTC')
  const prose = body.replace(/!?\[([^[\]\n]*)\]\([^()\n]*\)/g, '$1').replace(/[#*_`>|~\\]|^- /gm, '')
  return {
    title: fields?.title || 'Untitled',
    start: shorten(
      prose
        .slice(0, 2 * CONTEXT)
        .replace(/\s+/g, ' ')
        .trim(),
      CONTEXT,
    ),
    words: prose.match(/\p{Ideographic}|[\p{L}\p{N}][^\s\p{Ideographic}]*/gu)?.length ?? 0,
  }
}
