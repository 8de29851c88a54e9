import { parseDate, writeDate } from '../post/dates.js'
import { LIMITS } from '../post/limits.js'
import { decodeLink } from '../post/links.js'
import { withFields } from '../post/source/edit-field.js'
import { FrontMatter } from '../post/source/front-matter.js'
import { indexingFields } from '../post/source/indexing.js'
import { distinctTags, isAlias, isFeedId } from '../post/source/source.js'
import { oneLine, shorten, TextError } from '../post/text.js'
import type { Note, OldPost } from './convert/model.js'

export interface Converted {
  /** The mark by which a second import knows the post, wherever it has been moved to. */
  mark: string
  body: string
  cover?: string
  coAuthors: string[]
  zone: string
  feedId?: string
  /** The link to their file. */
  comments?: string
}

const aliasesOf = ({ urls }: OldPost) => [
  ...new Set(
    urls
      .map((url) => decodeLink(url.replace(/^https?:\/\/[^/]+/, '')).replace(/(?:\/index\.html|\/)+$/, ''))
      .filter(Boolean),
  ),
]

/** Adds the old URLs that a file lacks. */
export function withAliases(text: string, post: OldPost): string {
  const given = [new FrontMatter(text).fields.get('aliases') ?? []].flat().map(String)
  const added = aliasesOf(post).filter((alias) => isAlias(alias) && !given.map(decodeLink).includes(alias))
  return added.length > 0
    ? withFields(text, { aliases: [...given, ...added.map(encodeURI)].slice(0, LIMITS.aliasesPerPost) })
    : text
}

/** The text of an imported post. Whatever would keep it from being published is left out, and reported. */
export function postFile(
  post: OldPost,
  { mark, body, cover, coAuthors, zone, feedId, comments }: Converted,
  note: Note,
): string {
  const momentOf = (written?: string) => {
    try {
      return written ? parseDate(written, zone) : undefined
    } catch (error) {
      if (!(error instanceof TextError)) throw error
      note({ kind: 'oldDateUnclear', values: { cause: error.message } })
      return undefined
    }
  }
  const [moment, updated] = [momentOf(post.date), momentOf(post.updated)]
  if (!post.date && !post.draft && !post.isPage)
    note({ kind: 'undated', values: { hasFileDate: Boolean(post.fileDate) } })
  if (post.date && !moment) note({ kind: 'noClearDate' })
  const draft = post.draft || (post.date !== undefined && (!moment || Date.parse(moment.date) > Date.now()))
  const fitting = (
    what: 'tags' | 'authors' | 'old URLs',
    items: string[],
    limit: number,
    fits: (item: string) => boolean,
  ) => {
    const kept = items.filter(fits).slice(0, limit)
    if (kept.length < items.length)
      note({ kind: 'itemsDropped', values: { what, items: items.filter((item) => !kept.includes(item)) } })
    return kept.length > 0 ? kept : undefined
  }
  const title = oneLine(post.title) || 'Untitled'
  if (title.length > LIMITS.title) note({ kind: 'titleCut' })

  const matter = withFields('', {
    title: shorten(title, LIMITS.title),
    // A time in UTC alone would show the wrong day to the old blog's readers.
    date: moment
      ? post.date?.endsWith('Z')
        ? writeDate(moment.date, zone)
        : oneLine(post.date ?? '')
      : post.date
        ? undefined
        : post.fileDate,
    updated: updated && oneLine(post.updated ?? ''),
    tags: fitting(
      'tags',
      distinctTags(post.tags.map(oneLine).filter(Boolean)),
      LIMITS.tagsPerPost,
      (tag) => tag.length <= LIMITS.name,
    ),
    with: fitting('authors', coAuthors, LIMITS.tagsPerPost, Boolean),
    summary: oneLine(post.summary ?? '') || undefined,
    cover: cover || undefined,
    cover_alt: (cover && shorten(oneLine(post.coverAlt ?? ''), LIMITS.title)) || undefined,
    lang: post.lang,
    aliases: fitting('old URLs', aliasesOf(post), LIMITS.aliasesPerPost, isAlias)?.map(encodeURI),
    feed_id: feedId && !post.draft && !post.isPage && isFeedId(feedId) ? feedId : undefined,
    comments_file: comments,
    ...indexingFields(post.indexing),
    draft: draft || undefined,
    imported: mark,
  })
  return `${matter}\n${body.replace(/^\n+/, '')}`
}
