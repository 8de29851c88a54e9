import { dirname, join, posix } from 'node:path'
import { contentTypeOf, DOWNLOAD, isImage } from '../post/content-types.js'
import { decodeLink } from '../post/links.js'
import { digest, encodePath, isMarkdown, isSafePath } from '../post/names.js'
import { shorten } from '../post/text.js'
import { Placeholders } from './markdown-parts.js'
import type { Media } from './media.js'
import { detach, type Note, type OldPost } from './model.js'

/** Where a post is written: `content/<handle>/<path>`. */
export interface Place {
  handle: string
  slug: string
  path: string
}

/** A destination after `](`, in a link definition, or in an attribute. */
const LINKS =
  /(\]\(\s*|^ {0,3}\[(?!\^)[^\]\n]+\]:[ \t]+)(<[^<>\n]*>|(?:[^\s()<]|\([^\s()]*\))+)|(<(?:a|img|source|video|audio)\s[^>]*?\b(?:src|href)=)("[^"]*"|'[^']*')/gm

const bare = (path: string) => path.replace(/(?:\/index)?\.(?:html|md|mdx|markdown)$|\/+$/, '')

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
    for (const name of [...(post.file ? [post.file] : []), ...post.urls.map(decodeLink)]) {
      const parts = bare(name).split(/[/\\]/)
      for (const ending of parts.map((_, i) => parts.slice(i).join('/')).filter(Boolean)) {
        this.places.set(
          detach(ending),
          (this.places.get(ending) ?? place) === place && this.places.get(ending) !== null ? place : null,
        )
      }
    }
  }

  async relink(markdown: string, post: OldPost, place: Place, note: Note): Promise<string> {
    const placeholders = new Placeholders()
    const text = placeholders.keepCode(markdown)
    const urls = new Map<string, string>()
    const urlIn = (written: string) => (/^["'<]/.test(written) ? written.slice(1, -1) : written)
    for (const match of text.matchAll(LINKS)) {
      const url = urlIn(match[2] ?? match[4] ?? '')
      if (!urls.has(url)) urls.set(url, await this.resolve(url, post, place, note))
    }
    const relinked = text.replace(LINKS, (all, markdownStart, inMarkdown, htmlStart, inHtml) => {
      const old = urlIn(inMarkdown ?? inHtml)
      const url = urls
        .get(old)
        ?.replace(/[()"' ]/g, (character) => `%${character.charCodeAt(0).toString(16)}`)
      return urls.get(old) === old ? all : markdownStart ? markdownStart + url : `${htmlStart}"${url}"`
    })
    return placeholders.restore(relinked)
  }

  /** The link as the imported post should have it. */
  async resolve(url: string, post: OldPost, place: Place, note: Note): Promise<string> {
    const byName = url.startsWith('post:')
    const absolute = !byName && /^(?:[a-z][a-z\d+.-]*:|\/\/)/i.test(url)
    const parsed = absolute && URL.canParse(url, 'https://site') ? new URL(url, 'https://site') : undefined
    if (url === '' || url.startsWith('#') || (absolute && !(parsed && this.media.isOnSite(parsed))))
      return url
    const [, written = '', fragment = ''] =
      /^([^?#]*)[^#]*(.*)$/s.exec(parsed ? parsed.pathname + parsed.hash : url.replace(/^post:/, '')) ?? []
    const path = decodeLink(written)
    const onOldSite =
      posix.resolve(bare(post.urls[0] ?? '/'), path) + (path.endsWith('/') && path !== '/' ? '/' : '')

    const rooted = path.startsWith('/')
    const names =
      rooted || byName
        ? [path, path.replace(/^\//, '')]
        : [post.file ? join(dirname(post.file), path) : '', onOldSite, isMarkdown(path) ? path : '']
    // Without its first slash a path is also an ending, which is safe only if it is more than one word.
    const target = names
      .filter((name) => byName || name.includes('/'))
      .map((name) => this.places.get(bare(name)))
      .find(Boolean)
    if (target) return encodePath(posix.relative(place.handle, `${target.handle}/${target.path}`)) + fragment

    const remote = this.site && (parsed ?? new URL(encodePath(onOldSite), this.site))
    const isFile =
      isImage(path) ||
      contentTypeOf(path) !== DOWNLOAD ||
      /\/uploads\/|\/content\/(?:images|files|media)\//.test(path)
    const source =
      this.media.find(path, post.file) ?? (isFile && !byName && !isMarkdown(path) ? remote : undefined)
    if (source) {
      const name = posix.basename(path)
      const file = `media/${place.slug}/${digest(path, 4)}/${isSafePath(name) ? name : 'file'}`
      const failure = await this.media.bring(source, join(this.contentDir, place.handle, file))
      if (!failure) return encodePath(file) + fragment
      note(`${shorten(url, 120)} ${failure}.`)
    } else if (byName || !remote) {
      note(
        `the link ${shorten(path, 120)} leads to nothing that was imported.${byName ? '' : ' With --url it would lead to the old site.'}`,
      )
    }
    if (byName) return encodePath(path)
    return absolute || !remote ? url : rooted ? new URL(url, remote).href : remote.href + fragment
  }
}
