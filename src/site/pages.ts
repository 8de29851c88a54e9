import { formatDay } from '../post/dates.js'
import { encodePath, PAGES } from '../post/names.js'
import type { Website } from '../swarm/manifests/website.js'
import { type Card, HTML, type People, type SiteSettings } from './model.js'
import { authorDir, homePostDir, hrefTo, postDir, rootFrom, servedName, tagDir } from './paths.js'
import { scriptHash, type Theme } from './theme.js'

export interface PageMeta {
  title?: string
  description?: string
  type?: 'website' | 'article'
  /** Paths in the site. `canonical` is a path on the homepage, and false for a page that should not be indexed. */
  canonical?: string | false
  image?: string
  feed?: string
}

const RIGHT_TO_LEFT = /^(?:ar|he|fa|ur|yi|ps|dv|ckb|sd|ug)(?:-|$)/i

export const directionOf = (lang: string): 'rtl' | 'ltr' => (RIGHT_TO_LEFT.test(lang) ? 'rtl' : 'ltr')

/** Turns data into the variables that templates see, and writes the rendered pages into a site. */
export class Pages {
  constructor(
    readonly site: Website,
    readonly settings: SiteSettings,
    readonly people: People,
    readonly theme: Theme,
  ) {}

  /** `data` is given the relative way from the page to the site's root. */
  write(path: string, template: string, meta: PageMeta, data: (root: string) => object = () => ({})): void {
    const { settings, theme } = this
    const root = rootFrom(path)
    const hashes: string[] = []
    const canonical = meta.canonical ?? (settings.author ? false : path.replace(/index\.html$/, ''))
    const html = theme.render(template, {
      root,
      css: theme.css,
      site: {
        title: settings.title,
        description: settings.description,
        lang: settings.lang,
        dir: directionOf(settings.lang),
        url: settings.url,
        address: settings.address,
        isBlog: !settings.author,
        isSingle: settings.single === true,
        menu: settings.menu.map(({ title, url }) => {
          const path = /^[a-z]+:/i.test(url) ? undefined : url.replace(/^\/+/, '')
          return { title, path, href: path === undefined ? url : root + path }
        }),
      },
      page: {
        path,
        title: meta.title,
        description: meta.description || settings.description,
        type: meta.type ?? 'website',
        canonical: canonical === false ? undefined : this.publicUrl(canonical),
        image: meta.image && this.publicUrl(meta.image),
        feed: settings.single ? undefined : hrefTo(root, meta.feed ?? 'feed.xml'),
      },
      script(name: string, prelude = '') {
        const source = theme.files.get(name)
        if (source === undefined) throw new Error(`there is no script "${name}"`)
        hashes.push(scriptHash(prelude + source))
        return `<script type="module">${prelude}${source}</script>`
      },
      policy: () => this.policy(hashes),
      ...data(root),
    })
    this.site.write(path, html, HTML)
  }

  private policy(scripts: string[]): string {
    const media = `'self' data:${this.settings.remoteImages ? ' https:' : ''}`
    return (
      `default-src 'none'; script-src ${scripts.join(' ') || "'none'"}; style-src 'unsafe-inline'; ` +
      `img-src ${media}; media-src ${media}; font-src data:; connect-src 'self'; base-uri 'none'; form-action 'self'`
    )
  }

  /** The absolute address of a path on the homepage, if the blog has a public URL. */
  publicUrl(path: string): string | undefined {
    return this.settings.url && this.settings.url + encodePath(path)
  }

  author(handle: string, root: string) {
    const person = this.people.get(handle)
    if (!person) return undefined
    const { settings } = this
    const dir = authorDir(settings, handle)
    const avatar = person.avatar && (person.avatar.sizes?.[0] ?? person.avatar).name
    return {
      handle,
      name: person.name,
      initial: String.fromCodePoint(person.name.codePointAt(0) ?? 63).toUpperCase(),
      bio: person.bio,
      links: (person.links ?? []).map((href) => ({
        href,
        title: href.replace(/^\w+:(?:\/\/)?(?:www\.)?|\/$/g, ''),
      })),
      avatar: avatar && hrefTo(root, `${dir}avatar/${servedName(settings, avatar)}`),
      href: hrefTo(root, dir),
      feed: hrefTo(root, `${dir}feed.xml`),
      owner: person.owner,
      feedManifest: person.feedManifest,
      external: person.external === true,
      signedHref: settings.author ? undefined : this.signedHref(handle, root),
    }
  }

  /** No relative link leads to another Swarm site under every kind of gateway, so a page in between finds the way. */
  signedHref(handle: string, root: string, slug?: string): string {
    const { gateway } = this.settings
    const feed = this.people.get(handle)?.feedManifest
    if (gateway) return `${gateway}bzz/${feed}/${slug ? `posts/${encodePath(slug)}/` : ''}`
    return `${root}authors/${handle}/signed/${slug ? `?post=${encodePath(slug)}` : ''}`
  }

  card(card: Card, fallbackHandle: string, root: string) {
    const { settings } = this
    const handle = card.handle ?? fallbackHandle
    const lang = card.lang ?? settings.lang
    const name = this.people.get(handle)?.name
    return {
      id: `${handle}-${card.slug}`,
      slug: card.slug,
      title: card.title,
      href: hrefTo(root, postDir(settings, handle, card.slug)),
      url: this.publicUrl(homePostDir(handle, card.slug)),
      summary: card.summary,
      date: card.date,
      day: card.day,
      dayText: formatDay(card.day, settings.lang),
      minutes: card.minutes,
      lang,
      dir: card.lang ? directionOf(lang) : 'auto',
      with: card.with ?? [],
      byline:
        handle === PAGES || !name
          ? undefined
          : { handle, name, href: hrefTo(root, authorDir(settings, handle)) },
      tags: card.tags.map((tag) => ({
        name: tag,
        href: settings.author || handle === PAGES ? undefined : hrefTo(root, tagDir(tag)),
      })),
    }
  }
}
