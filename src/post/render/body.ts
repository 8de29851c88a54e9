import type { Problem } from '../../problems/problem.js'
import type { NOTICES } from '../../problems/text.js'
import { LIMITS } from '../limits.js'
import type { Terms } from '../terms.js'
import { TextError, unescapeHtml } from '../text.js'
import { decodeEntities } from '../words.js'
import type { SanitizedHtml } from './sanitize.js'

export interface Heading {
  level: number
  id: string
  text: string
}

/** The opening tag of a link, or an image, with its URL not yet resolved. */
export interface Reference {
  tag: 'a' | 'img'
  href: string
  /** The other attributes, sanitised and still escaped. */
  attributes: Record<string, string>
}

/** HTML, or a link or an image in it that is still to be filled in. */
export type Part = string | Reference

/** Something in a post that is not understood. `written` is for finding its line. */
export interface Notice {
  written: string
  problem: Problem
}

export type NoticeKind = keyof typeof NOTICES

export interface Listener {
  /** `why` is what a library has said of it. */
  notice(kind: NoticeKind, written: string, why?: string): void
}

/** An extension of marked reaches the post's renderer through the parser. */
export const listenerOf = (parser: { renderer: object }): Partial<Listener> => parser.renderer

/**
 * A rendered post. It depends on the text alone: where a link leads depends on the site that shows the post,
 * so links and images are left for that site to fill in.
 */
export interface Body {
  parts: (SanitizedHtml | Reference)[]
  headings: Heading[]
  summary: string
  minutes: number
  notices: Notice[]
  /** For the search index, if asked for. */
  terms?: Terms
}

export function checkHtmlSize(characters: number): void {
  if (characters > LIMITS.htmlCharacters) throw new TextError({ kind: 'tooMuchHtml' })
}

/** A plain link to the web is the same on every site, so it stays in the text. A post may have thousands. */
const REFERENCE = /(<(?:a(?! href="https?:\/\/[\w./:#?=%+,~@-]*">)|img)(?: [^>]*)?>)/

export function cutReferences(html: SanitizedHtml): Body['parts'] {
  const parts = html.split(REFERENCE)
  if (html.length > LIMITS.linksPerPost * 3 && html.split(/<(?:a|img)[ >]/).length > LIMITS.linksPerPost + 1)
    throw new TextError({ kind: 'tooManyLinks', values: { limit: LIMITS.linksPerPost } })
  return parts.map((part, i) => {
    if (i % 2 === 0) return part as SanitizedHtml
    // A quote can only be the start or the end of a value.
    const pieces = part.split('"')
    const attributes: Record<string, string> = {}
    let href: string | undefined
    for (let at = 1; at < pieces.length; at += 2) {
      const [before, value] = [pieces[at - 1] as string, pieces[at] as string]
      const name = before.slice(before.lastIndexOf(' ') + 1, -1)
      if (name === 'href' || name === 'src') href = value
      else attributes[name] = value
    }
    if (part.startsWith('<img')) return { tag: 'img', href: unescapeHtml(href ?? ''), attributes }
    return href === undefined ? (part as SanitizedHtml) : { tag: 'a', href: unescapeHtml(href), attributes }
  })
}

export const referencesIn = (body: Pick<Body, 'parts'>): Reference[] =>
  body.parts.filter((part) => typeof part !== 'string')

export function idsIn({ parts }: Pick<Body, 'parts'>): Set<string> {
  const idsOf = (part: Body['parts'][number]): string[] =>
    typeof part === 'string'
      ? (part.match(/(?<= (?:id|name)=")[^"]*/g) ?? [])
      : [part.attributes.id ?? '', part.attributes.name ?? '']
  return new Set(parts.flatMap(idsOf).map(unescapeHtml))
}

export const plainText = (html: string): string =>
  decodeEntities(
    html
      .replace(/<br ?\/?>|<\/(?:td|th|li|p|div)>/g, ' ')
      .replace(/<[^>]*>|[\uE010\uE013]\w*\uE011|\uE012/g, ''),
  )
