import type { Attachment, Entry } from '../formats/entry.js'
import { contentTypeOf } from '../post/content-types.js'
import { classifyLink, decodeLink, literalPath, type Target } from '../post/links.js'
import { encodePath, isMarkdown } from '../post/names.js'
import { composed } from '../post/paths.js'
import { anchorOf } from '../post/render/anchors.js'
import { withScheme } from '../post/render/web-addresses.js'
import type { FileSizes } from './blocks/file-sizes.js'
import type { Surroundings } from './blocks/surroundings.js'
import type { SiteSettings } from './model.js'
import { homePostDir, hrefTo, postDir, servedName } from './paths.js'

export interface PostPlace {
  settings: SiteSettings
  handle: string
  entry: Entry
  fileSizes?: FileSizes
  /** The relative way from the post's page to the site's root. */
  root: string
}

type Local = Target & { kind: 'local' }

/** The `./` keeps a name with a colon from being read as a scheme. */
export const fileHref = (name: string, settings: SiteSettings): string =>
  `./${encodePath(servedName(settings, name))}`

export const baseName = (path: string): string => path.slice(path.lastIndexOf('/') + 1)

/** The name of the largest version of an image that a browser can show. */
export const shownImage = (file: Attachment): string | undefined =>
  contentTypeOf(file.name).startsWith('image/') ? file.name : file.sizes?.at(-1)?.name

/** Where the links and images of one post lead in one site. */
export class Destinations implements Surroundings {
  readonly lang: string
  private readonly files: Map<string, Attachment>
  private readonly links: Map<string, NonNullable<Entry['links']>[number]>

  constructor(readonly place: PostPlace) {
    const { files = [], links = [] } = place.entry
    this.lang = place.settings.lang
    this.files = new Map([
      ...files.flatMap((file) => (file.as ?? []).map((path) => [path, file] as const)),
      ...files.map((file) => [composed(file.path), file] as const),
    ])
    this.links = new Map(links.map((link) => [link.path, link]))
  }

  fileAt(href: string): Attachment | undefined {
    const target = classifyLink(href, this.place.entry.path)
    return target.kind === 'local' ? this.attached(target)?.file : undefined
  }

  fullSizeOf(file: Attachment): string | undefined {
    const shown = shownImage(file)
    return shown && fileHref(shown, this.place.settings)
  }

  bytesOf({ ref }: Attachment): number | undefined {
    return this.place.fileSizes?.get(ref)
  }

  of(href: string): { url?: string; file?: Attachment } {
    const target = classifyLink(href, this.place.entry.path)
    if (target.kind === 'web' || target.kind === 'fragment') return { url: target.href }
    if (target.kind === 'local') {
      const { file, suffix } = this.attached(target) ?? {}
      if (file) return { url: fileHref(file.name, this.place.settings) + suffix, file }
      if (target.rooted || this.links.has(target.path)) return { url: this.pageHref(target) }
    }
    const completed = withScheme(href)
    return completed === href ? {} : this.of(completed)
  }

  private attached(target: Local): { file: Attachment; suffix: string } | undefined {
    const literal = this.files.get(literalPath(target))
    const file = literal ?? this.files.get(target.path)
    return file && { file, suffix: literal ? '' : target.suffix }
  }

  private pageHref(target: Local): string | undefined {
    const { settings, handle, root } = this.place
    const post = this.links.get(target.path)
    // An author's own site has neither other authors' posts nor the blog's pages, but the public blog does.
    const onBlog = (path: string) =>
      settings.author ? settings.url && hrefTo(settings.url, path) : hrefTo(root, path)
    let href: string | undefined
    if (post && (post.handle || settings.single)) href = onBlog(homePostDir(post.handle ?? handle, post.slug))
    else if (post) href = hrefTo(root, postDir(settings, handle, post.slug))
    else if (!isMarkdown(target.path)) href = onBlog(target.path)
    // Obsidian links to a heading by its text.
    const heading =
      post && /^#(?:.*(?: |%20)|[A-Z][a-z]*$)/.test(target.suffix) && decodeLink(target.suffix.slice(1))
    return href && href + (heading ? `#${anchorOf(heading)}` : target.suffix)
  }
}

export interface Version {
  name: string
  width: number
}

/** What a browser may choose from. Past the widest copy, the original is no sharper on any screen, only heavier. */
export function versionsOf(file: Attachment): Version[] {
  const { name, width, sizes = [] } = file
  const copies = sizes.map((copy) => ({ name: copy.name, width: copy.width }))
  return shownImage(file) === name && width && width <= 1600 ? [...copies, { name, width }] : copies
}
