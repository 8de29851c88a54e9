import type { Attachment } from '../formats/entry.js'
import { contentTypeOf, DOWNLOAD } from '../post/content-types.js'
import { classifyLink } from '../post/links.js'
import { checkHtmlSize, type Part, type Reference } from '../post/render/body.js'
import { EXTRAS, type Extra, extrasOf } from '../post/render/extras.js'
import { escapeHtml } from '../post/text.js'
import { baseName, type Destinations, fileHref, shownImage, versionsOf } from './destinations.js'
import type { SiteSettings } from './model.js'

/** A post's HTML, with every link and image pointed at its place in this site, or at nothing. */
export function postHtml(parts: Part[], destinations: Destinations): string {
  let [html, insideLink] = ['', false]
  for (const part of parts) {
    if (typeof part === 'string') {
      html += part
      const [opened, closed] = [part.lastIndexOf('<a '), part.lastIndexOf('</a>')]
      insideLink = opened > closed || (insideLink && closed < 0)
    } else {
      html += part.tag === 'a' ? link(part, destinations) : media(part, destinations, insideLink)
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

function link({ href, attributes }: Reference, destinations: Destinations): string {
  const { url, file } = destinations.of(href)
  const download = file && contentTypeOf(file.name) === DOWNLOAD ? baseName(file.path) : undefined
  if (url === undefined) return '<a>'
  // A screen reader would read a heading's link to itself as part of the heading.
  if (attributes.class === 'anchor' && url.startsWith('#'))
    return `<a${attributesOf({ href: escapeHtml(url), ...attributes, 'aria-hidden': 'true', tabindex: -1 })}>`
  return `<a${attributesOf({ href: escapeHtml(url), ...attributes, download: download && escapeHtml(download) })}>`
}

/** A poster, or a picture's dark version. */
function pictureUrl(extras: Extra[], wanted: string, destinations: Destinations): string | undefined {
  const { settings, entry } = destinations.place
  const href = extras.find(({ role }) => role === wanted)?.href
  if (!href) return undefined
  const [target, file] = [classifyLink(href, entry.path), destinations.fileAt(href)]
  if (target.kind === 'web' && settings.remoteImages && /^https:/i.test(target.href))
    return escapeHtml(target.href)
  return file && destinations.fullSizeOf(file)
}

function trackTag(
  { role, href, kind, srclang, label, default: isDefault }: Extra,
  destinations: Destinations,
): string {
  const file = role === 'track' ? destinations.fileAt(href) : undefined
  if (!file) return ''
  return `<track${attributesOf({
    src: fileHref(file.name, destinations.place.settings),
    kind: kind && escapeHtml(kind),
    srclang: srclang && escapeHtml(srclang),
    label: label && escapeHtml(label),
    default: isDefault === undefined ? undefined : '',
  })}>`
}

function media(reference: Reference, destinations: Destinations, insideLink: boolean): string {
  const { [EXTRAS]: _, ...attributes } = reference.attributes
  const extras = extrasOf(reference)
  const html = mediaTag({ ...reference, attributes }, extras, destinations, insideLink)
  const dark = html.startsWith('<img') && pictureUrl(extras, 'dark', destinations)
  return dark
    ? `<picture><source srcset="${dark.replaceAll(' ', '%20')}" media="(prefers-color-scheme: dark)">${html}</picture>`
    : html
}

function mediaTag(
  { href, attributes }: Reference,
  extras: Extra[],
  destinations: Destinations,
  insideLink: boolean,
): string {
  const { settings, entry } = destinations.place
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

  const file = destinations.fileAt(href)
  if (!file) return alt
  const source = fileHref(file.name, settings)
  const [kind] = contentTypeOf(file.name).split('/')
  if (kind === 'video' || kind === 'audio') {
    const more = attributesOf({
      poster: pictureUrl(extras, 'poster', destinations),
      'aria-label': alt || undefined,
    })
    const tracks = extras.map((extra) => trackTag(extra, destinations)).join('')
    return `<${kind} controls preload="none" src="${source}"${more}>${tracks}</${kind}>`
  }
  return imageTag(file, settings, attributes) ?? linkTo(source, alt || escapeHtml(baseName(file.path)))
}

export function imageTag(file: Attachment, settings: SiteSettings, attributes: Record<string, string>) {
  const shown = shownImage(file)
  if (!shown) return undefined
  const versions = versionsOf(file)
  const srcset = versions.map((version) => `${fileHref(version.name, settings)} ${version.width}w`).join(', ')
  return `<img${attributesOf({
    src: fileHref(shown, settings),
    alt: '',
    loading: 'lazy',
    ...attributes,
    ...sizeOf(attributes, file),
    ...(versions.length > 1
      ? { srcset, sizes: attributes.sizes ?? '(max-width: 46rem) 100vw, 43rem' }
      : { sizes: undefined }),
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
