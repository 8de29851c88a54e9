import { type Bytes, bytesOf, concat, findBytes } from '#base/bytes'
import type { ShownAuthors } from '../formats/homepage.js'
import { formatDay } from '../post/dates.js'
import { encodePath, PAGES, tagSlug } from '../post/names.js'
import { shorten } from '../post/text.js'
import { CHUNK_SIZE } from '../swarm/chunks/chunk.js'
import { utf8 } from '../swarm/chunks/file-writer.js'
import type { Website } from '../swarm/manifests/website.js'
import { lookCss, lookVariables } from './look/look.js'
import { HTML, type ListedPost, type Listing, type SiteSettings, thumbnailOf } from './model.js'
import { authorDir, homePostDir, hrefTo, postDir, rootFrom, servedName, tagDir } from './paths.js'
import { PostStore } from './post-store.js'
import { scriptHash, type Theme } from './theme.js'
import { type Translate, translator, type Words, wordsFor } from './words.js'

export interface PageMeta {
  title?: string
  description?: string
  type?: 'website' | 'article'
  /** Paths in the site. `canonical` is a path on the homepage, and false for a page that should not be indexed. */
  canonical?: string | false
  image?: string
  feed?: string
  /** The web address at which a post first appeared, which takes the place of `canonical`. */
  original?: string
  noindex?: boolean
  structuredData?: string
  /** It has galleries or cards. */
  hasBlocks?: boolean
}

/** Every post of an author repeats this much of their bio. */
const SHORT_BIO = 200

const RIGHT_TO_LEFT = /^(?:ar|he|fa|ur|yi|ps|dv|ckb|sd|ug)(?:-|$)/i

export const directionOf = (lang: string): 'rtl' | 'ltr' => (RIGHT_TO_LEFT.test(lang) ? 'rtl' : 'ltr')

/** The handle that a name in `with` means: it is the handle, the name of just one author, or an earlier name. */
export function authorFinder(authors: ShownAuthors): (name: string) => string | undefined {
  const plain = (name: string) => name.normalize('NFKC').toLowerCase().replace(/^@/, '')
  const byName = new Map<string, string | undefined>()
  for (const [handle, { name }] of authors)
    byName.set(plain(name), byName.has(plain(name)) ? undefined : handle)
  for (const [handle, { admittedAs }] of authors)
    if (admittedAs && !byName.has(plain(admittedAs))) byName.set(plain(admittedAs), handle)
  return (name) => (authors.has(plain(name)) ? plain(name) : byName.get(plain(name)))
}

/** Turns data into the variables that templates see, and writes the rendered pages into a site. */
export class Pages {
  readonly posts: PostStore
  readonly words: Words
  readonly t: Translate
  readonly findAuthor: (name: string) => string | undefined

  constructor(
    readonly site: Website,
    readonly settings: SiteSettings,
    readonly authors: ShownAuthors,
    readonly theme: Theme,
  ) {
    this.posts = new PostStore(site)
    this.words = wordsFor(theme.files, settings.lang)
    this.t = translator(this.words)
    this.findAuthor = authorFinder(authors)
  }

  /** `data` is given the relative way from the page to the site's root. */
  write(path: string, template: string, meta: PageMeta, data?: (root: string) => object): void {
    this.site.write(path, this.render(path, template, meta, data), HTML)
  }

  /** For a page of a list that new posts are added to. */
  writeGrowing(...page: Parameters<Pages['render']>): void {
    this.site.write(page[0], alignedToEnd(this.render(...page)), HTML)
  }

  render(
    path: string,
    template: string,
    meta: PageMeta,
    data: (root: string) => object = () => ({}),
  ): string {
    const { settings, theme } = this
    const root = rootFrom(path)
    const hashes: string[] = []
    function script(name: string, prelude = '') {
      const source = theme.files.get(name)
      if (source === undefined) throw new Error(`there is no script "${name}"`)
      hashes.push(scriptHash(prelude + source))
      return `<script type="module">${prelude}${source}</script>`
    }
    const canonical = meta.canonical ?? (settings.author ? false : path.replace(/index\.html$/, ''))
    const sheet = theme.styles(settings.layout, meta.hasBlocks)
    const image = meta.image ?? settings.image
    const page = theme.render(template, {
      root,
      t: this.t,
      site: {
        title: settings.title,
        description: settings.description,
        lang: settings.lang,
        dir: directionOf(settings.lang),
        url: settings.url,
        address: settings.address,
        layout: settings.layout ?? 'list',
        isBlog: !settings.author,
        isSingle: settings.single === true,
        ...lookVariables(settings, root),
      },
      page: {
        path,
        title: meta.title,
        description: meta.description || settings.description,
        type: meta.type ?? 'website',
        canonical: meta.original ?? (canonical === false ? undefined : this.publicUrl(canonical)),
        noindex: meta.noindex === true,
        structuredData: meta.structuredData,
        image: image && this.publicUrl(image),
        feed: settings.single ? undefined : hrefTo(root, meta.feed ?? 'feed.xml'),
      },
      script,
      worker: () => (this.hasWorker ? script('register.js', `let b='/bzz/${settings.address}/';`) : ''),
      policy: () => this.policy(hashes),
      ...data(root),
      css: sheet.css + lookCss(settings, root),
    })
    return sheet.trim(page)
  }

  private get hasWorker(): boolean {
    return !this.settings.author && !this.settings.staticHost && this.theme.wantsWorker
  }

  private policy(scripts: string[]): string {
    const media = `'self' data:${this.settings.remoteImages ? ' https:' : ''}`
    const fonts = this.settings.typeface ? "'self' data:" : 'data:'
    return (
      `default-src 'none'; script-src ${scripts.join(' ') || "'none'"}; style-src 'unsafe-inline'; ` +
      `img-src ${media}; media-src ${media}; font-src ${fonts}; connect-src 'self'; base-uri 'none'; form-action 'self'` +
      (this.settings.commentsAt ? ` ${new URL(this.settings.commentsAt).origin.replace(/["&]/g, '')}` : '') +
      (this.hasWorker ? "; worker-src 'self'" : '')
    )
  }

  /** The absolute address of a path on the homepage, if the blog has a public URL. */
  publicUrl(path: string): string | undefined {
    return this.settings.url && this.settings.url + encodePath(path)
  }

  author(handle: string, root: string) {
    const author = this.authors.get(handle)
    if (!author) return undefined
    const { settings } = this
    const dir = authorDir(settings, handle)
    const avatar = author.avatar && (author.avatar.sizes?.[0] ?? author.avatar).name
    return {
      handle,
      name: author.name,
      initial: String.fromCodePoint(author.name.codePointAt(0) ?? 63).toUpperCase(),
      bio: author.bio,
      shortBio: author.bio && shorten(author.bio, SHORT_BIO),
      links: (author.links ?? []).map((href) => ({
        href,
        title: href.replace(/^\w+:(?:\/\/)?(?:www\.)?|\/$/g, ''),
      })),
      avatar: avatar && hrefTo(root, `${dir}avatar/${servedName(settings, avatar)}`),
      href: hrefTo(root, dir),
      feed: hrefTo(root, `${dir}feed.xml`),
      owner: author.owner,
      feedManifest: author.feedManifest,
      external: author.external === true,
      signedHref: settings.author ? undefined : this.signedHref(handle, root),
    }
  }

  /** No relative link leads to another Swarm site under every kind of gateway, so a page in between finds the way. */
  signedHref(handle: string, root: string, slug?: string): string {
    const { gateway } = this.settings
    const feed = this.authors.get(handle)?.feedManifest
    if (gateway) return `${gateway}bzz/${feed}/${slug ? `posts/${encodePath(slug)}/` : ''}`
    return `${root}authors/${handle}/signed/${slug ? `?post=${encodePath(slug)}` : ''}`
  }

  private coauthors(names: string[] = [], own: string, root: string) {
    const found = new Map(
      names.map((name) => [(!this.settings.author && this.findAuthor(name)) || ` ${name}`, name]),
    )
    found.delete(own)
    return [...found].map(([handle, written]) => {
      const author = this.authors.get(handle)
      return { name: author?.name ?? written, href: author && hrefTo(root, authorDir(this.settings, handle)) }
    })
  }

  /** What a list is called. A tag is spelled as in the newest post on the page. */
  nameOf({ handle, tag }: Listing, newest?: ListedPost): string | undefined {
    if (tag) return newest?.tags.find((name) => tagSlug(name) === tag)
    return this.settings.author ? undefined : this.authors.get(handle ?? '')?.name
  }

  listed(listed: ListedPost, fallbackHandle: string, root: string) {
    const { settings } = this
    const handle = listed.handle ?? fallbackHandle
    const lang = listed.lang ?? settings.lang
    const name = this.authors.get(handle)?.name
    const dir = postDir(settings, handle, listed.slug)
    const thumbnail = listed.thumbnail ?? thumbnailOf(listed, settings.layout)
    return {
      id: `${handle}-${listed.slug}`,
      slug: listed.slug,
      title: listed.title,
      href: hrefTo(root, dir),
      thumbnail: thumbnail && {
        src: hrefTo(root, dir + thumbnail.name),
        alt: thumbnail.alt ?? '',
        width: thumbnail.large?.width,
        height: thumbnail.large?.height,
        srcset: thumbnail.large?.versions
          .map(({ name, width }) => `${hrefTo(root, dir + name)} ${width}w`)
          .join(', '),
      },
      url: this.publicUrl(homePostDir(handle, listed.slug)),
      summary: listed.summary,
      date: listed.date,
      day: listed.day,
      dayText: formatDay(listed.day, settings.lang),
      minutes: listed.minutes,
      lang,
      dir: listed.lang ? directionOf(lang) : 'auto',
      with: listed.with ?? [],
      coauthors: this.coauthors(listed.with, handle, root),
      byline:
        handle === PAGES || !name
          ? undefined
          : { handle, name, href: hrefTo(root, authorDir(settings, handle)) },
      tags: listed.tags.map((tag) => ({
        name: tag,
        href: settings.author || handle === PAGES ? undefined : hrefTo(root, tagDir(tag)),
      })),
    }
  }
}

/**
 * A list that grows at its top would move all its text, and every chunk of it would be new. With spaces before the
 * first item, so that the page ends at the end of a chunk, all but the chunk with the new item stay as they are.
 */
function alignedToEnd(html: string): Bytes {
  const page = utf8(html)
  const start = findBytes(page, '\n<article ')
  const spaces = (CHUNK_SIZE - (page.length % CHUNK_SIZE)) % CHUNK_SIZE
  if (start < 0 || Math.floor(start / CHUNK_SIZE) === Math.floor(page.length / CHUNK_SIZE)) return page
  return concat([page.subarray(0, start), bytesOf(' '.repeat(spaces)), page.subarray(start)])
}
