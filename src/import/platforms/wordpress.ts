import { basename, dirname } from 'node:path'
import { SaxesParser } from 'saxes'
import { messageOf } from '../../base/errors.js'
import { decodeLink } from '../../post/links.js'
import { plainText } from '../../post/render/body.js'
import { withoutControls } from '../../post/text.js'
import { decodeEntities } from '../../post/words.js'
import { detach, type OldAuthor, type OldBlog, type OldPost, pathOfUrl } from '../convert/model.js'
import { wordpressToMarkdown } from '../convert/wordpress-html.js'
import { damaged, streamText } from './export-file.js'

/** An element of the channel, with the text of each child. Children that repeat are listed in order. */
interface Element {
  name: string
  text: string
  fields: Map<string, string[]>
}

/** Comments, e-mail addresses and other plugins' data are never even kept. */
const WANTED =
  /^(?:title|link|guid|dc:creator|(?:content|excerpt):encoded|category:.*|wp:(?:post_.*|status|attachment_url|meta_key|meta_value|comment|author_(?:login|display_name)))$/

async function* elementsOf(path: string): AsyncGenerator<Element> {
  const parser = new SaxesParser()
  const ready: Element[] = []
  const open: string[] = []
  let [fields, text] = [new Map<string, string[]>(), '']
  parser.on('opentag', ({ name, attributes }) => {
    if (open.push(name === 'category' ? `category:${attributes.domain}` : name) === 3) fields = new Map()
    text = ''
  })
  for (const event of ['text', 'cdata'] as const) {
    parser.on(event, (part) => {
      text += part
    })
  }
  parser.on('closetag', () => {
    const name = open.pop() ?? ''
    if (open.length === 2) ready.push({ name, text, fields })
    else if (WANTED.test(name) && !open.includes('wp:comment') && !fields.get(name)?.push(text))
      fields.set(name, [text])
  })
  parser.on('error', (error) => {
    // WordPress writes HTML's entities and bare ampersands into titles, which XML forbids.
    if (!/entity|XML declaration/.test(error.message))
      throw damaged(path, 'WordPress', messageOf(error).replace(/\.$/, ''))
  })
  for await (const piece of streamText(path)) {
    // A carriage return is left to the parser, which knows whether it ends a line by itself.
    parser.write(piece.replace(/[^\r]+/g, withoutControls))
    yield* ready.splice(0)
  }
  parser.close()
}

const field = ({ fields }: Element, name: string) => fields.get(name)?.[0]?.trim() ?? ''

/** WordPress gives the time on the site's clock and in UTC, and zeros for a draft's. */
function dateOf(item: Element, name: string): string | undefined {
  const [local = '', utc = ''] = [name, `${name}_gmt`].map((key) => field(item, key).replace(' ', 'T'))
  if (!/^[1-9]/.test(local)) return undefined
  const minutes = /^[1-9]/.test(utc)
    ? Math.round((Date.parse(`${local}Z`) - Date.parse(`${utc}Z`)) / 60_000)
    : Number.NaN
  if (!(Math.abs(minutes) <= 14 * 60)) return local
  return `${local}${minutes < 0 ? '-' : '+'}${new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16)}`
}

/** The blocks and shortcodes that keep a part of a post from some readers, or from all. */
const GATED =
  /<!-- wp:(?:premium-content|jetpack\/paywall|pmpro\/membership)|"blockVisibility":false|\[\/(?:private|members?(?:hip|_only)?|restrict|mepr-\w+|hide|s2If)\]/i

export async function wordpress(path: string): Promise<OldBlog> {
  const site = new Map<string, string>()
  const authors = new Map<string, OldAuthor>()
  const attachments = new Map<string, string>()
  const attached = new Map<string, string[]>()
  for await (const element of elementsOf(path)) {
    const get = (name: string) => detach(field(element, name))
    if (element.name === 'wp:author') {
      authors.set(get('wp:author_login'), {
        handle: get('wp:author_login'),
        name: decodeEntities(get('wp:author_display_name')),
      })
    } else if (element.name !== 'item') {
      if (!site.has(element.name)) site.set(element.name, detach(element.text.trim()))
    } else if (get('wp:attachment_url')) {
      attachments.set(get('wp:post_id'), get('wp:attachment_url'))
      if (!attached.get(get('wp:post_parent'))?.push(get('wp:post_id')))
        attached.set(get('wp:post_parent'), [get('wp:post_id')])
    }
  }
  const url = site.get('wp:base_blog_url') ?? site.get('link')

  function toPost(item: Element, origin: string): OldPost {
    const all = (name: string) => item.fields.get(name) ?? []
    const meta = (key: string) =>
      all('wp:meta_key').flatMap((name, i) => (name === key ? (all('wp:meta_value')[i] ?? []) : []))
    const logins = all('category:author').length > 0 ? all('category:author') : [field(item, 'dc:creator')]
    const [link] = pathOfUrl(field(item, 'link'))
    const title = plainText(field(item, 'title'))
    const isGated = GATED.test(field(item, 'content:encoded'))
    const comments = all('wp:comment').length
    return {
      id: `${url} ${field(item, 'wp:post_id') || field(item, 'guid')}`,
      origin,
      title,
      slug: decodeLink(field(item, 'wp:post_name')) || title,
      date: dateOf(item, 'wp:post_date'),
      authors: logins.filter(Boolean).map((login) => authors.get(login) ?? { name: login }),
      tags: [...all('category:post_tag'), ...all('category:category')]
        .map(decodeEntities)
        .filter((tag) => tag !== 'Uncategorized'),
      summary: plainText(field(item, 'excerpt:encoded')),
      cover: attachments.get(meta('_thumbnail_id')[0] ?? ''),
      draft: field(item, 'wp:status') !== 'publish' || field(item, 'wp:post_password') !== '' || isGated,
      isPage: field(item, 'wp:post_type') === 'page',
      urls: link
        ? [link, ...meta('_wp_old_slug').map((old) => link.replace(/[^/]+(?=\/?$)/, () => old))]
        : [],
      body(note) {
        if (isGated) note({ kind: 'partlyHidden' })
        if (comments > 0) note({ kind: 'readersComments', values: { count: comments } })
        const gallery = (ids = attached.get(field(item, 'wp:post_id')) ?? []) =>
          ids.map((id) => attachments.get(id))
        return wordpressToMarkdown(field(item, 'content:encoded'), gallery, note)
      },
    }
  }

  return {
    kind: 'WordPress',
    title: decodeEntities(site.get('title') ?? ''),
    description: decodeEntities(site.get('description') ?? ''),
    lang: site.get('language'),
    url,
    root: dirname(path),
    mediaDirs: [dirname(path)],
    async *posts(skipped) {
      for await (const item of elementsOf(path)) {
        const type = field(item, 'wp:post_type')
        if (item.name !== 'item' || type === 'attachment') continue
        const origin = `${basename(path)} (${type} ${field(item, 'wp:post_id')})`
        if (type !== 'post' && type !== 'page') skipped(origin, { kind: 'otherPostType' })
        else if (/^(?:trash|auto-draft)$/.test(field(item, 'wp:status'))) skipped(origin, { kind: 'inBin' })
        else yield toPost(item, origin)
      }
    },
  }
}
