import { posix } from '#base/paths'
import { composed } from './paths.js'
import { lineAt } from './text.js'

export type Target =
  /** Safe to use as written. */
  | { kind: 'web' | 'fragment' | 'data'; href: string }
  /** `path` is relative to the author's folder, and may lead out of it. `rooted` says that it was written with a slash. */
  | { kind: 'local'; path: string; suffix: string; rooted: boolean }
  | { kind: 'unsafe' }

const SCHEMES = /^(?:https?|mailto|tel|bzz|ipfs|ipns|ftp|xmpp|irc|ircs|magnet|gemini):/i
const INLINE_IMAGE = /^data:image\/(?:png|jpeg|gif|webp|avif);base64,[\w+/=]+$/i

/** As `URL.parse`, which Safari 17 lacks. */
export const parseUrl = (url: string, base?: string): URL | undefined =>
  URL.canParse(url, base) ? new URL(url, base) : undefined

/** The one place that decides what a link in a post is. `from` is the post's path in its author's folder. */
export function classifyLink(written: string, from: string): Target {
  // Browsers drop these before they look for a scheme.
  const href = written.replace(/\p{Cc}/gu, '').trim()
  if (href === '' || href.startsWith('#')) return { kind: 'fragment', href: href || '#' }
  if (href.startsWith('//')) return { kind: 'web', href: `https:${href}` }
  if (SCHEMES.test(href)) return { kind: 'web', href }
  if (INLINE_IMAGE.test(href)) return { kind: 'data', href }
  if (/^[a-z][a-z\d+.-]*:/i.test(href)) return { kind: 'unsafe' }

  const end = href.search(/[?#]|$/)
  const path = decodeLink(href.slice(0, end)).replaceAll('\\', '/')
  const rooted = path.startsWith('/')
  const joined = rooted ? posix.normalize(path).slice(1) : posix.join(posix.dirname(from), path)
  return { kind: 'local', path: joined, suffix: href.slice(end), rooted }
}

/** The file that a link would mean if its `#` or `?` were part of the name, as in `photo #1.png`. */
export const literalPath = (target: Target & { kind: 'local' }): string =>
  target.path + decodeLink(target.suffix)

/** The first line of a text that has what was written, be it a link that has been encoded since or several lines. */
export function lineOfText(text: string, written: string): number | undefined {
  const forms = [
    written,
    decodeLink(written),
    decodeLink(written).split('#')[0],
    written.split('\n')[0],
    written.split('/').at(-1),
  ]
  const places = forms
    .flatMap((form) => (form ? [`(${form}`, `[[${form}`, `"${form}`, form] : []))
    .map((form) => text.indexOf(form))
  const at = places.find((place) => place >= 0)
  return at === undefined ? undefined : lineAt(text, at)
}

/** A path from a link, as a file would be named. */
export function decodeLink(path: string): string {
  try {
    return composed(decodeURIComponent(path))
  } catch {
    return composed(path)
  }
}

/** The page of the gist that a script at this address shows. */
export const gistAt = (script: string): string | undefined =>
  /^(?:https?:)?\/\/gist\.github\.com\/[\w/-]+(?=\.js\b)/.exec(script)?.[0].replace(/^.*?\/\//, 'https://')
