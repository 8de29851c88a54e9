import { existsSync } from 'node:fs'
import { dirname, join, posix } from 'node:path'
import { contentTypeOf, DOWNLOAD, isImage } from '../post/content-types.js'
import { decodeLink } from '../post/links.js'
import { digest, encodePath, isMarkdown, isSafePath } from '../post/names.js'
import { withFields } from '../post/source/edit-field.js'
import { FrontMatter } from '../post/source/front-matter.js'
import { shorten } from '../post/text.js'
import { Placeholders } from './convert/markdown-parts.js'
import { detach, type Note, type OldPost } from './convert/model.js'
import type { Media } from './media.js'

/** Where a post is written: `content/<handle>/<path>`. */
export interface Place {
  handle: string
  slug: string
  path: string
}

/** A destination after `](`, in a link definition, or in an attribute. */
const LINKS =
  /(\]\(\s*|^ {0,3}\[(?!\^)[^\]\n]+\]:[ \t]+)(<[^<>\n]*>|(?<=\()[^\n()<"']*? [^\n()<"']*?\.[a-zA-Z]\w{1,3}(?=\))|(?:[^\s()<]|\([^\s()]*\))+)|(<(?:a|img|source|video|audio)\s[^>]*?\b(?:src|href)=)("[^"]*"|'[^']*')/gm

const bare = (path: string) =>
  path
    .toLowerCase()
    .normalize()
    .replace(/(?:\/index)?\.(?:html|md|mdx|markdown)$|\/+$/, '')

/** A link whose URL becomes `NOWHERE` is left as its text. */
const NOWHERE = 'post:'

async function replaceLinks(markdown: string, replace: (url: string) => Promise<string>): Promise<string> {
  const placeholders = new Placeholders()
  const text = placeholders
    .keepCode(markdown, /(<a\s[^>]*>)/)
    .replace(/<!--[\s\S]*?-->/g, (comment) => placeholders.keep(comment))
  const urls = new Map<string, string>()
  const urlIn = (written: string) => (/^["'<]/.test(written) ? written.slice(1, -1) : written)
  for (const match of text.matchAll(LINKS)) {
    const url = urlIn(match[2] ?? match[4] ?? '')
    if (!urls.has(url)) urls.set(url, await replace(url))
  }
  const relinked = text.replace(LINKS, (all, markdownStart, inMarkdown, htmlStart, inHtml) => {
    const old = urlIn(inMarkdown ?? inHtml)
    const url = urls.get(old)?.replace(/[()"' ]/g, (character) => `%${character.charCodeAt(0).toString(16)}`)
    return urls.get(old) === old ? all : markdownStart ? markdownStart + url : `${htmlStart}"${url}"`
  })
  return placeholders.restore(relinked.replace(/\[((?:\\.|[^[\]\\\n])*)\]\(post:\)/g, '$1'))
}

/** Points the old blog's links at the imported posts, and brings along the files that they refer to. */
export class Relinker {
  /** Every way to name a post: its file, its old URLs and their endings. `null` where that could mean several. */
  private readonly places = new Map<string, Place | null>()

  constructor(
    private readonly contentDir: string,
    private readonly media: Media,
    private readonly site?: URL,
  ) {}

  register(post: OldPost, place: Place): void {
    for (const name of [
      ...(post.file ? [post.file] : []),
      ...post.urls.map(decodeLink),
      ...(post.names ?? []),
    ]) {
      const parts = bare(name).split(/[/\\]/)
      for (const ending of parts.map((_, i) => parts.slice(i).join('/')).filter(Boolean)) {
        this.places.set(
          detach(ending),
          (this.places.get(ending) ?? place) === place && this.places.get(ending) !== null ? place : null,
        )
      }
    }
  }

  relink(markdown: string, post: OldPost, place: Place, note: Note): Promise<string> {
    return replaceLinks(markdown, (url) => this.resolve(url, post, place, note))
  }

  /** Brings the files that an earlier import of the post lacked, and changes nothing else in its text. */
  async fetchMissing(text: string, post: OldPost, place: Place): Promise<string> {
    const fetched = async (url: string) => {
      const isHere =
        url.startsWith('media/') ||
        existsSync(join(this.contentDir, place.handle, dirname(place.path), decodeLink(url)))
      const now = isHere ? url : await this.resolve(url, post, place, () => {})
      return now.startsWith('media/') && !isHere
        ? `${'../'.repeat(place.path.split('/').length - 1)}${now}`
        : url
    }
    const { fields, split } = new FrontMatter(text)
    const written = fields.get('cover')
    const cover = typeof written === 'string' ? await fetched(written) : undefined
    const mended = text.slice(0, split.bodyStart) + (await replaceLinks(split.body, fetched))
    return cover && cover !== written ? withFields(mended, { cover }) : mended
  }

  /** The link as the imported post should have it. */
  async resolve(url: string, post: OldPost, place: Place, note: Note): Promise<string> {
    const byName = url.startsWith('post:')
    const absolute = !byName && /^(?:[a-z][a-z\d+.-]*:|\/\/)/i.test(url)
    const parsed = absolute && URL.canParse(url, 'https://site') ? new URL(url, 'https://site') : undefined
    const isOurs =
      parsed && (isImage(parsed.pathname) ? this.media.mayFetch(parsed) : this.media.isOnSite(parsed))
    if (url === '' || url.startsWith('#') || (absolute && !isOurs)) return url
    const [, written = '', fragment = ''] =
      /^([^?#]*)[^#]*(.*)$/s.exec(parsed ? parsed.pathname + parsed.hash : url.replace(/^post:/, '')) ?? []
    const base = this.site?.pathname.replace(/\/$/, '') ?? ''
    const path = decodeLink(written.startsWith(`${base}/`) ? written.slice(base.length) : written)
    const page = (post.urls[0] ?? '/').replace(/^https?:\/\/[^/]+/, '')
    const onOldSite = posix.join('/', path.startsWith('/') ? '' : page.replace(/[^/]*$/, ''), path)

    const rooted = path.startsWith('/')
    const names =
      rooted || byName
        ? [path, path.replace(/^\//, '')]
        : [
            post.file ? join(dirname(post.file), path) : '',
            onOldSite,
            isMarkdown(path) ? path : '',
            posix.join(page, path),
          ]
    // Without its first slash a path is also an ending, which is safe only if it is more than one word.
    const target = names
      .filter((name) => byName || name.includes('/'))
      .map((name) => this.places.get(bare(name)))
      .find(Boolean)
    if (target) return encodePath(posix.relative(place.handle, `${target.handle}/${target.path}`)) + fragment

    const remote = this.site && (parsed ?? new URL(base + encodePath(onOldSite), this.site))
    const isFile =
      isImage(path) ||
      contentTypeOf(path) !== DOWNLOAD ||
      /\/uploads\/|\/content\/(?:images|files|media)\//.test(path)
    const source =
      this.media.find(path, post.file) ?? (isFile && !byName && !isMarkdown(path) ? remote : undefined)
    if (source) {
      const name = posix.basename(path)
      const file = `media/${place.slug}/${digest(path, 4)}/${isSafePath(name) ? name : 'file'}`
      const named = { path: shorten(url, 120), isImage: isImage(path) }
      const failure = await this.media.bring(source, join(this.contentDir, place.handle, file), named)
      if (!failure) return encodePath(file) + fragment
      note(failure)
    } else if (isFile && !byName && !isMarkdown(path)) {
      note({ kind: 'mediaMissing', values: { path: shorten(path, 120), isImage: isImage(path) } })
    } else if (byName || !remote) {
      note({ kind: 'linkNotImported', values: { path: shorten(path, 120), isByName: byName } })
    }
    if (byName) return NOWHERE
    return absolute || !remote ? url : remote.href + (rooted ? url.slice(written.length) : fragment)
  }
}
