/** Ghost's export: one file of JSON, alone or in a zip with its `content/`. */

import { basename, dirname } from 'node:path'
import { JSONParser } from '@streamparser/json'
import { BlogError } from '../../base/errors.js'
import { htmlToMarkdown } from '../../convert/convert.js'
import { webAddress } from '../../post/source/indexing.js'
import { damaged, filesLike, onlyOne, streamText } from '../convert/export-file.js'
import type { OldAuthor, OldPost } from '../convert/model.js'
import type { Platform } from '../convert/source.js'
import { CARDS, TIDY } from './ghost-cards.js'
import { GATES, htmlOfDocument } from './ghost-documents.js'

type Row = Record<string, unknown>

/** Every row of every table, one at a time. */
async function* rowsOf(path: string): AsyncGenerator<[table: string, row: Row]> {
  const parser = new JSONParser({
    paths: ['$.db.*.data.*.*', '$.data.*.*'],
    keepStack: false,
    stringBufferSize: 1 << 16,
  })
  const ready: [string, Row][] = []
  parser.onValue = ({ value, stack }) => void ready.push([String(stack.at(-1)?.key), (value ?? {}) as Row])
  try {
    for await (const piece of streamText(path)) {
      parser.write(piece)
      yield* ready.splice(0)
    }
    if (!parser.isEnded) parser.end()
  } catch (error) {
    // The parser's own message could quote a secret from the export.
    throw error instanceof BlogError ? error : damaged(path, 'Ghost', 'its JSON breaks off or is malformed')
  }
}

const text = (value: unknown) => (typeof value === 'string' || typeof value === 'number' ? String(value) : '')

const local = (written: unknown) => text(written).replaceAll('__GHOST_URL__', '')

/** Ghost's times are in UTC, with or without saying so, and in old exports are numbers. */
function dateOf(value: unknown): string | undefined {
  if (typeof value === 'number') return new Date(value).toJSON() ?? undefined
  return text(value).replace(/^(\S+) ([\d:]+)$/, '$1T$2Z') || undefined
}

export const ghost: Platform = async (source) => {
  const start = source.isFolder ? /^\s*\{\s*"(?:db|meta|data)"\s*:/ : /^\s*\{/
  const path = onlyOne(filesLike(source.files, /\.json$/i, start), 'Ghost')
  if (!path) return undefined
  const name = basename(path)
  const authors = new Map<string, OldAuthor>()
  const tags = new Map<string, string>()
  const links = new Map<string, { id: string; order: number }[]>()
  const covers = new Map<string, { coverAlt: string; coverCaption: string }>()
  const emailOnly = new Set<string>()
  const settings = new Map<string, string>()
  let hasPosts = false
  for await (const [table, row] of rowsOf(path)) {
    hasPosts ||= table === 'posts'
    if (table === 'users')
      authors.set(text(row.id), { name: text(row.name), handle: text(row.slug), bio: text(row.bio) })
    // A tag that starts with # is Ghost's own, and is never shown.
    if (table === 'tags' && !text(row.name).startsWith('#')) tags.set(text(row.id), text(row.name))
    if (table === 'posts_meta')
      covers.set(text(row.post_id), {
        coverAlt: text(row.feature_image_alt),
        coverCaption: local(row.feature_image_caption),
      })
    if (table === 'posts_meta' && row.email_only) emailOnly.add(text(row.post_id))
    if (table === 'settings' && /^(?:title|description|timezone|locale|lang|is_private)$/.test(text(row.key)))
      settings.set(text(row.key), String(row.value ?? ''))
    if (table === 'posts_tags' || table === 'posts_authors') {
      const key = `${table} ${text(row.post_id)}`
      links.set(key, [
        ...(links.get(key) ?? []),
        { id: text(row.tag_id ?? row.author_id), order: Number(row.sort_order) || 0 },
      ])
    }
  }
  if (!hasPosts)
    throw new BlogError(
      `${path} is JSON, but has no posts of a Ghost export. In Ghost, use Settings, Export.`,
    )

  const isPrivate = settings.get('is_private') === 'true'

  function toPost(row: Row): OldPost {
    const linked = (table: string) =>
      (links.get(`${table} ${text(row.id)}`) ?? []).toSorted((a, b) => a.order - b.order).map(({ id }) => id)
    const [slug, authorIds] = [text(row.slug), linked('posts_authors')]
    const html = text(row.html) || htmlOfDocument(row, () => {})
    return {
      id: text(row.uuid) || `${text(row.id)} ${slug}`,
      key: text(row.uuid),
      guid: text(row.id),
      origin: `${name} (${slug})`,
      title: text(row.title),
      slug,
      date: dateOf(row.published_at),
      authors: (authorIds.length > 0 ? authorIds : [text(row.author_id)]).flatMap(
        (id) => authors.get(id) ?? [],
      ),
      tags: linked('posts_tags').flatMap((id) => tags.get(id) ?? []),
      summary: text(row.custom_excerpt),
      cover: local(row.feature_image ?? row.image),
      indexing: { canonical: webAddress(text(row.canonical_url)) },
      ...covers.get(text(row.id)),
      // A public post can have a part for members too, below this mark.
      draft:
        isPrivate ||
        row.status !== 'published' ||
        emailOnly.has(text(row.id)) ||
        Boolean(row.email_only) ||
        (html === undefined &&
          !text(row.markdown ?? row.plaintext) &&
          Boolean(row.lexical ?? row.mobiledoc)) ||
        (row.visibility ?? 'public') !== 'public' ||
        GATES.test(html ?? ''),
      isPage: row.type === 'page' || row.page === true || row.page === 1,
      urls: [`/${slug}/`],
      body(note) {
        if (isPrivate) note({ kind: 'wasHidden', values: { why: 'privateBlog' } })
        if (row.codeinjection_head || row.codeinjection_foot) note({ kind: 'codeInjection' })
        if (html !== undefined)
          return htmlToMarkdown(local(row.html || htmlOfDocument(row, note)), note, {
            tidy: TIDY,
            cards: CARDS,
          })
        const plain = text(row.markdown ?? row.plaintext)
        if (plain || row.lexical || row.mobiledoc) note({ kind: plain ? 'plainTextOnly' : 'noHtml' })
        return plain
      },
    }
  }

  return {
    kind: 'Ghost',
    title: settings.get('title'),
    description: settings.get('description'),
    lang: settings.get('locale') ?? settings.get('lang'),
    timezone: settings.get('timezone'),
    feeds: ['/rss/', '/feed/'],
    // In a backup of the whole site, the file lies in content/data/.
    root: source.isFolder ? source.path : dirname(path),
    mediaDirs: [dirname(path), ...(source.isFolder ? [source.path, dirname(dirname(path))] : [])],
    keyIn: ({ pathname }, isOnSite) => (isOnSite ? /\/p\/([\w-]{36})\/?$/.exec(pathname)?.[1] : undefined),
    async *posts() {
      for await (const [table, row] of rowsOf(path)) if (table === 'posts') yield toPost(row)
    },
  }
}
