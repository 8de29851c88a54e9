/*
 * A post's file as the editor has it: a head that it never shows, the fields that are read from the head, and a body.
 * Head and body together are the file's text exactly. The page sends the head back with each save, so that the text
 * that it means can be put together whatever has become of the file.
 */

import type { Bytes } from '#base/bytes'
import { unlessFaulty } from '../../base/errors.js'
import { parseDate, wallTime, writeDate } from '../../post/dates.js'
import { COVERS, isTable, KEYS } from '../../post/source/common-fields.js'
import { asDraft, editField, type FieldValue, fieldAs } from '../../post/source/edit-field.js'
import { FrontMatter, type Value } from '../../post/source/front-matter.js'
import { holdsBack } from '../../post/source/hold-fields.js'
import { closingKeys } from '../../post/source/indexing.js'
import { LEADING_HEADING } from '../../post/source/source.js'
import { decodeText, oneLine } from '../../post/text.js'

const BLANK = {
  title: '',
  tags: [] as string[],
  date: '',
  summary: '',
  cover: '',
  coverAlt: '',
  with: [] as string[],
  slug: '',
  lang: '',
  members: false,
  /** It takes no comments. */
  isClosed: false,
}
export type PostFields = typeof BLANK

/** The keys that each field may have in a file. A new one gets the first. */
const NAMES: Record<keyof PostFields, string[]> = {
  title: ['title'],
  tags: KEYS.tags,
  date: KEYS.date,
  summary: KEYS.summary,
  cover: COVERS.filter((key) => !key.includes('.')),
  coverAlt: ['cover_alt', 'coveralt'],
  with: KEYS.with,
  slug: ['slug'],
  lang: KEYS.lang,
  members: ['members'],
  isClosed: ['comments'],
}

/** The field that shows a key of the file, if any does. */
export const fieldFor = (key: string): keyof PostFields | undefined =>
  (Object.keys(NAMES) as (keyof PostFields)[]).find((name) => NAMES[name].includes(key))

export interface Editable {
  head: string
  body: string
  /** `null` while the front matter cannot be read. All of the file is then the body. */
  fields: PostFields | null
}

const keyIn = (fields: Map<string, Value>, name: keyof PostFields) =>
  NAMES[name].find((key) => fields.has(key)) ?? (NAMES[name][0] as string)

/** With no title in the front matter, a heading at the top is the title. */
function titleHeading({ fields, split }: FrontMatter): { text: string; at: number; end: number } | undefined {
  const found = fields.has('title') ? null : LEADING_HEADING.exec(split.body)
  const text = found?.[1] ?? found?.[2]
  if (!found || !text) return undefined
  return {
    text,
    at: split.bodyStart + found[0].indexOf(text, found[0].search(/[^\s#]/)),
    end: split.bodyStart + found[0].length,
  }
}

export function toDocument(text: string, zone: string): Editable {
  const matter = unlessFaulty(() => new FrontMatter(text))
  if (!matter) return { head: '', body: text, fields: null }
  const heading = titleHeading(matter)
  const end = heading?.end ?? matter.split.bodyStart
  const start = end + (end > 0 ? text.slice(end).search(/[^\n]|$/) : 0)
  const read = Object.entries(BLANK).map(([name, blank]) => [
    name,
    fieldAs(matter.fields, keyIn(matter.fields, name as keyof PostFields), blank) ?? blank,
  ])
  const fields: PostFields = Object.fromEntries(read)
  const moment = fields.date && unlessFaulty(() => parseDate(fields.date, zone))
  return {
    head: text.slice(0, start),
    body: text.slice(start),
    fields: {
      ...fields,
      title: heading?.text ?? fields.title,
      isClosed: closingKeys(matter.fields).length > 0,
      date: moment ? wallTime(moment.date, zone).slice(0, 16) : '',
    },
  }
}

export const toTheSecond = (date: string, zone: string): string => writeDate(date, zone).replace(/\.\d+/, '')

/** A `date` is a time on the blog's clock, as a browser's field gives it. */
export function withChanges(head: string, changes: Partial<PostFields>, zone: string): string {
  let edited = head
  for (const [name, given] of Object.entries(changes) as [keyof PostFields, FieldValue][]) {
    const matter = new FrontMatter(edited)
    if (name === 'isClosed') {
      // A table that says so has other things in it too.
      for (const key of closingKeys(matter.fields).filter((key) => !isTable(matter.fields.get(key))))
        edited = editField(edited, key, '')
      if (given) edited = editField(edited, 'comments', 'closed')
      continue
    }
    const heading = name === 'title' ? titleHeading(matter) : undefined
    let value = typeof given === 'string' ? oneLine(given) : given
    if (name === 'date' && value) value = toTheSecond(parseDate(String(value), zone).date, zone)
    edited = heading
      ? edited.slice(0, heading.at) + (value || 'Untitled') + edited.slice(heading.at + heading.text.length)
      : editField(edited, keyIn(matter.fields, name), value)
  }
  return edited
}

/** A file may end with its head, and so without a line end. */
export const joined = (head: string, body: string): string =>
  body === '' || /(?:^|\n)$/.test(head) ? head + body : `${head}\n${body}`

/** The text as "Publish" leaves it: no draft, and dated, unless its name or its published version has a date. */
export function asPublished(text: string, date?: string): string {
  const { fields } = new FrontMatter(text)
  let edited = text
  for (const key of ['draft', 'publish', 'published', 'status'])
    if (fields.has(key) && holdsBack(key, fields.get(key) as Value, 'top'))
      edited = editField(edited, key, '')
  return date ? editField(edited, 'date', date) : edited
}

/** An earlier text as restoring leaves it: a draft only if the post is one now, and with its date if it had none. */
export function asRestored(earlier: string, now: string, isDraft: boolean): string {
  if (isDraft) return asDraft(earlier)
  const dateIn = (text: string) => {
    const { fields } = new FrontMatter(text)
    return fieldAs(fields, keyIn(fields, 'date'), '')
  }
  return unlessFaulty(() => asPublished(earlier, dateIn(earlier) ? undefined : dateIn(now))) ?? earlier
}

export const textOf = (bytes?: Bytes): string | undefined =>
  bytes && unlessFaulty(() => decodeText(bytes).text)

export const NEW_HEAD = '---\ndraft: true\n---\n\n'

export const isUnnamed = (path: string): boolean => /^untitled-[\da-f]{8}\.md$/.test(path)

/** The file that a conflict copy is a copy of. Any other path stays as it is. */
export const originalOf = (path: string): string => path.replace(/ \(conflict [^()]*\)(?=\.md$)/, '')
