import type { Attachment, Entry } from '../formats/entry.js'
import { contentTypeOf, DOWNLOAD } from '../post/content-types.js'
import { classifyLink, decodeLink, literalPath, type Target } from '../post/links.js'
import { encodePath, isMarkdown } from '../post/names.js'
import { composed } from '../post/paths.js'
import { anchorOf } from '../post/render/anchors.js'
import { type Body, checkHtmlSize, type Reference } from '../post/render/body.js'
import { escapeHtml } from '../post/text.js'
import type { SiteSettings } from './model.js'
import { homePostDir, hrefTo, postDir, servedName } from './paths.js'

export interface PostPlace {
  settings: SiteSettings
  handle: string
  entry: Entry
  /** The relative way from the post's page to the site's root. */
  root: string
}

type Local = Target & { kind: 'local' }

/** A place, with the entry's files and links by path. */
interface Context extends PostPlace {
  files: Map<string, Attachment>
  links: Map<string, NonNullable<Entry['links']>[number]>
}

/** A post's HTML, with every link and image pointed at its place in this site, or at nothing. */
export function postHtml(body: Body, place: PostPlace): string {
  const { files = [], links = [] } = place.entry
  const context = {
    ...place,
    files: new Map([
      ...files.flatMap((file) => (file.as ?? []).map((path) => [path, file] as const)),
      ...files.map((file) => [composed(file.path), file] as const),
    ]),
    links: new Map(links.map((link) => [link.path, link])),
  }
  let [html, insideLink] = ['', false]
  for (const part of body.parts) {
    if (typeof part === 'string') {
      html += part
      const [opened, closed] = [part.lastIndexOf('<a '), part.lastIndexOf('</a>')]
      insideLink = opened > closed || (insideLink && closed < 0)
    } else {
      html += part.tag === 'a' ? link(part, context) : media(part, context, insideLink)
      insideLink ||= part.tag === 'a'
    }
    checkHtmlSize(html.length)
  }
  return html
}

function attributesOf(attributes: Record<string, string | number | undefined>): string {
  let text = ''
  for (const name in attributes) if (attributes[name] !== undefined) text += ` ${name}="${attributes[name]}"`
  return text
}

function fileFor(target: Local, files: Context['files']): { file: Attachment; suffix: string } | undefined {
  const literal = files.get(literalPath(target))
  const file = literal ?? files.get(target.path)
  return file && { file, suffix: literal ? '' : target.suffix }
}

/** The `./` keeps a name with a colon from being read as a scheme. */
const fileHref = (name: string, settings: SiteSettings) => `./${encodePath(servedName(settings, name))}`

const baseName = (path: string) => path.slice(path.lastIndexOf('/') + 1)

function link({ href, attributes }: Reference, place: Context): string {
  const target = classifyLink(href, place.entry.path)
  const attached = target.kind === 'local' ? fileFor(target, place.files) : undefined
  let url: string | undefined
  if (attached) url = fileHref(attached.file.name, place.settings) + attached.suffix
  else if (target.kind === 'local') url = pageHref(target, place)
  else if (target.kind === 'web' || target.kind === 'fragment') url = target.href
  const download =
    attached && contentTypeOf(attached.file.name) === DOWNLOAD ? baseName(attached.file.path) : undefined
  if (url === undefined) return '<a>'
  return `<a${attributesOf({ href: escapeHtml(url), ...attributes, download: download && escapeHtml(download) })}>`
}

function pageHref(target: Local, { settings, handle, links, root }: Context): string | undefined {
  const post = links.get(target.path)
  // An author's own site has neither other authors' posts nor the blog's pages, but the public blog does.
  const onBlog = (path: string) =>
    settings.author ? settings.url && hrefTo(settings.url, path) : hrefTo(root, path)
  let href: string | undefined
  if (post && (post.handle || settings.single)) href = onBlog(homePostDir(post.handle ?? handle, post.slug))
  else if (post) href = hrefTo(root, postDir(settings, handle, post.slug))
  else if (target.rooted && !isMarkdown(target.path)) href = onBlog(target.path)
  // Obsidian links to a heading by its text.
  const heading =
    post && /^#(?:.*(?: |%20)|[A-Z][a-z]*$)/.test(target.suffix) && decodeLink(target.suffix.slice(1))
  return href && href + (heading ? `#${anchorOf(heading)}` : target.suffix)
}

function media(
  { href, attributes }: Reference,
  { settings, entry, files }: Context,
  insideLink: boolean,
): string {
  const target = classifyLink(href, entry.path)
  const alt = attributes.alt ?? ''
  const linkTo = (url: string, text: string) =>
    insideLink ? text : `<a href="${escapeHtml(url)}">${text}</a>`
  if (
    target.kind === 'data' ||
    (target.kind === 'web' && settings.remoteImages && /^https:/i.test(target.href))
  ) {
    return `<img${attributesOf({ src: escapeHtml(target.href), ...attributes, ...sizeOf(attributes, {}), alt, loading: 'lazy' })}>`
  }
  // Showing it would tell a third party about every reader.
  if (target.kind === 'web')
    return linkTo(target.href, alt || escapeHtml(baseName(target.href) || target.href))

  const file = target.kind === 'local' ? fileFor(target, files)?.file : undefined
  if (!file) return alt
  const source = fileHref(file.name, settings)
  const [kind] = contentTypeOf(file.name).split('/')
  if (kind === 'video' || kind === 'audio') {
    return `<${kind} controls preload="none" src="${source}"${alt && ` aria-label="${alt}"`}></${kind}>`
  }
  return imageTag(file, settings, attributes) ?? linkTo(source, alt || escapeHtml(baseName(file.path)))
}

/** The name of the largest version of an image that a browser can show. */
export const shownImage = (file: Attachment): string | undefined =>
  contentTypeOf(file.name).startsWith('image/') ? file.name : file.sizes?.at(-1)?.name

export function imageTag(file: Attachment, settings: SiteSettings, attributes: Record<string, string>) {
  const shown = shownImage(file)
  if (!shown) return undefined
  const { name, width, sizes = [] } = file
  // Past the widest copy, the original is no sharper on any screen, only heavier.
  const versions = shown === name && width && width <= 1600 ? [...sizes, { name, width }] : sizes
  const srcset = versions.map((version) => `${fileHref(version.name, settings)} ${version.width}w`).join(', ')
  return `<img${attributesOf({
    src: fileHref(shown, settings),
    alt: '',
    loading: 'lazy',
    ...attributes,
    ...sizeOf(attributes, file),
    ...(versions.length > 1 && { srcset, sizes: '(max-width: 46rem) 100vw, 43rem' }),
  })}>`
}

/** The size that the author asked for, in the picture's own proportions where they are known. */
function sizeOf(asked: Record<string, string>, { width, height }: Pick<Attachment, 'width' | 'height'>) {
  const number = (written = '') => (/^\d+$/.test(written) ? Number(written) : undefined)
  const [wide, high, zoom] = [asked.width, asked.height, asked['data-zoom']].map(number)
  const style = /^\d+%$/.test(asked.width ?? '') ? `width:${asked.width}` : undefined
  if (!width || !height)
    return {
      width: wide,
      height: high,
      style: style ?? (high && !wide ? `height:${high}px` : undefined),
      'data-zoom': undefined,
    }
  const scale = wide ? wide / width : high ? high / height : (zoom ?? 100) / 100
  return {
    width: Math.round(width * scale) || 1,
    height: Math.round(height * scale) || 1,
    style,
    'data-zoom': undefined,
  }
}
