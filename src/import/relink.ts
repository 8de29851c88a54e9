import { existsSync } from 'node:fs'
import { dirname, join, posix } from 'node:path'
import { Code } from '../post/code.js'
import { replaceComments, SYNTAXES } from '../post/comment-syntaxes.js'
import { contentTypeOf, DOWNLOAD, isImage } from '../post/content-types.js'
import { decodeLink } from '../post/links.js'
import { digest, encodePath, isMarkdown, isSafePath } from '../post/names.js'
import { pathKey } from '../post/paths.js'
import { withFields } from '../post/source/edit-field.js'
import { FrontMatter } from '../post/source/front-matter.js'
import { linkText } from '../post/tags/tag-table.js'
import { shorten, unescapeHtml } from '../post/text.js'
import { detach, type Note, type OldBlog, type OldPost } from './convert/model.js'
import type { Media } from './media.js'

/** Where a post is written: `content/<handle>/<path>`. */
export interface Place {
  handle: string
  slug: string
  path: string
}

/** A destination after `](`, in a link definition, in an attribute, or alone in angle brackets. */
const LINKS =
  /(\]\(\s*|^ {0,3}\[(?!\^)[^\]\n]+\]:[ \t]+)(<[^<>\n]*>|(?<=\()[^\n()<"']*? [^\n()<"']*?\.[a-zA-Z]\w{1,3}(?=\))|(?:[^\s()<]|\([^\s()]*\))+)|(<(?:a|img|source|video|audio)\s[^>]*?\b(?:src|href)=)("[^"]*"|'[^']*')|(?<![\\(]|\]: )<(https?:\/\/[^\s<>]+)>/gm

const bare = (path: string) => pathKey(path).replace(/(?:\/index)?\.(?:html|md|mdx|markdown)$|\/+$/, '')

const isAbsolute = (url: string) => /^(?:(?!post:)[a-z][a-z\d+.-]*:|\/\/)/i.test(url)
const parseAbsolute = (url: string) =>
  isAbsolute(url) && URL.canParse(url, 'https://site') ? new URL(url, 'https://site') : undefined

/** A link whose URL becomes `NOWHERE` is left as its text. */
const NOWHERE = 'post:'
const DEAD_LINK = /\[((?:\\.|`[^`\n]*`|[^[\]\\\n`]|`(?![^`\n]*`))*)\]\(post:\)/g

/** `isForeign` tells the URLs that `replace` would leave alone. Most are, and the text need not be parsed for them. */
async function replaceLinks(
  markdown: string,
  isForeign: (url: string) => boolean,
  replace: (url: string) => Promise<string>,
): Promise<string> {
  const code = new Code(markdown)
  const urlIn = (written: string) => (/^["'<]/.test(written) ? written.slice(1, -1) : written)
  const visible = replaceComments(markdown, SYNTAXES.html, (comment, _, at) =>
    /fence|indented|span/.test(code.at(at)?.kind ?? '') ? comment : ' '.repeat(comment.length),
  )
  const urls = new Map<string, string>()
  let [text, done] = ['', 0]
  for (const {
    0: all,
    1: markdownStart,
    2: inMarkdown,
    3: htmlStart,
    4: inHtml,
    5: alone,
    index,
  } of visible.matchAll(LINKS)) {
    const old = inHtml ? unescapeHtml(urlIn(inHtml)) : urlIn(inMarkdown ?? alone ?? '')
    if (isForeign(old)) continue
    const kind = code.at(index)?.kind
    // An <a> inside a <pre> is still a link.
    if (kind && kind !== 'unclosed' && !(kind === 'element' && htmlStart)) continue
    const now = urls.get(old) ?? (await replace(old))
    urls.set(old, now)
    if (now === old) continue
    const url = now.replace(/[()"' ]/g, (character) => `%${character.charCodeAt(0).toString(16)}`)
    text +=
      markdown.slice(done, index) +
      (alone ? `[${linkText(alone)}](${url})` : markdownStart ? markdownStart + url : `${htmlStart}"${url}"`)
    done = index + all.length
  }
  return (text + markdown.slice(done)).replace(DEAD_LINK, '$1')
}

/** Points the old blog's links at the imported posts, and brings along the files that they refer to. */
export class Relinker {
  /** Every way to name a post: its file, its old URLs and their endings. `null` where that could mean several. */
  private readonly places = new Map<string, Place | null>()

  private readonly byKey = new Map<string, Place>()

  constructor(
    private readonly old: OldBlog,
    private readonly contentDir: string,
    private readonly media: Media,
    private readonly site?: URL,
  ) {}

  register(post: OldPost, place: Place): void {
    if (post.key) this.byKey.set(detach(post.key), place)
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
    return replaceLinks(
      markdown,
      (url) => this.isForeign(url),
      (url) => this.resolve(url, post, place, note),
    )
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
    const mended =
      text.slice(0, split.bodyStart) + (await replaceLinks(split.body, (url) => this.isForeign(url), fetched))
    return cover && cover !== written ? withFields(mended, { cover }) : mended
  }

  /** Whether a link leads to no other page or file of the old site. */
  private isForeign(url: string): boolean {
    if (!isAbsolute(url)) return url === '' || url.startsWith('#')
    const parsed = parseAbsolute(url)
    if (!parsed || this.keyed(url) || this.media.elsewhere(parsed)) return !parsed
    return !(isImage(parsed.pathname) ? this.media.mayFetch(parsed) : this.media.isOnSite(parsed))
  }

  /** The post that a short link means, such as `/?p=8`. */
  private keyed(url: string): Place | undefined {
    const address = this.old.keyIn && URL.parse(url, 'https://site')
    const key = address && this.old.keyIn?.(address, !isAbsolute(url) || this.media.isOnSite(address))
    return key ? this.byKey.get(key) : undefined
  }

  /** The link as the imported post should have it. */
  async resolve(url: string, post: OldPost, place: Place, note: Note): Promise<string> {
    if (this.isForeign(url)) return url
    const byName = url.startsWith('post:')
    const given = parseAbsolute(url)
    const elsewhere = given && this.media.elsewhere(given)
    const parsed = elsewhere ?? given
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
    const target =
      this.keyed(url) ??
      names
        .filter((name) => byName || name.includes('/'))
        .map((name) => this.places.get(bare(name)))
        .find(Boolean)
    if (target) return encodePath(posix.relative(place.handle, `${target.handle}/${target.path}`)) + fragment

    const remote = parsed ?? (this.site && new URL(base + encodePath(onOldSite), this.site))
    const isFile =
      elsewhere !== undefined ||
      isImage(path) ||
      contentTypeOf(path) !== DOWNLOAD ||
      /\/uploads\/|\/content\/(?:images|files|media)\//.test(path)
    const source =
      this.media.find(path, post.file) ?? (isFile && !byName && !isMarkdown(path) ? remote : undefined)
    if (source) {
      const name = posix
        .basename(path)
        .replace(/[*?:"<>|]/g, '-')
        .slice(-100)
      const file = `media/${place.slug}/${digest(path, 4)}/${isSafePath(name) ? name : 'file'}`
      const named = { path: shorten(url, 120), isImage: isImage(path) }
      const brought = await this.media.bring(source, join(this.contentDir, place.handle, file), named)
      if (typeof brought === 'string') return encodePath(file + brought) + fragment
      note(brought)
    } else if (isFile && !byName && !isMarkdown(path)) {
      note({ kind: 'mediaMissing', values: { path: shorten(path, 120), isImage: isImage(path) } })
    } else if (byName || (!remote && path !== '/')) {
      note({ kind: 'linkNotImported', values: { path: shorten(path, 120), isByName: byName } })
    }
    if (byName) return NOWHERE
    return parsed || !remote ? url : remote.href + (rooted ? url.slice(written.length) : fragment)
  }
}
