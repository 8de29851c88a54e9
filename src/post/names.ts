/** The one home of the rules for handles, slugs, tags and the paths of an author's files. */

import { byteLength, bytesOf, stringOf } from '#base/bytes'
import { sha256Hex } from '#base/crypto'
import { UsageError } from '../base/errors.js'
import { LIMITS } from './limits.js'
import { composed } from './paths.js'
import { oneLine } from './text.js'

const SLUG_BYTES = 120
const WINDOWS_DEVICE = /^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/i

/** The blog's own standalone pages are published like an author's posts, under this handle. */
export const PAGES = 'pages'
export const ADMIN = 'admin'
/** These name keys or feeds on the command line. */
const RESERVED_HANDLES = [ADMIN, PAGES, 'home', 'index']

export const isHandle = (text: string): boolean =>
  /^[a-z0-9][a-z0-9_-]{0,39}$/.test(text) && !WINDOWS_DEVICE.test(text)

export const isAuthorHandle = (text: string): boolean => isHandle(text) && !RESERVED_HANDLES.includes(text)

export function checkHandle(text: string): void {
  if (isHandle(text)) return
  // It is not repeated: it may be a key that was typed in the wrong place.
  if (text.length > 40)
    throw new UsageError('The handle is too long. Use up to 40 lower-case letters, digits, "-" and "_".')
  throw new UsageError(
    `${JSON.stringify(text)} is not a valid handle. Use up to 40 lower-case letters, digits, "-" and "_", such as "${handleFor(text)}".`,
  )
}

export function checkAuthorHandle(text: string): void {
  checkHandle(text)
  if (!isAuthorHandle(text))
    throw new UsageError(`The handle "${text}" is reserved. Choose another, such as "${text}-1".`)
}

export function handleFor(name: string): string {
  const ascii = slugify(name)
    .replace(/[^a-z0-9_]+/g, '-')
    .slice(0, 32)
    .replace(/^[-_]+|-+$/g, '')
  if (ascii === '') return `author-${digest(name, 6)}`
  return isAuthorHandle(ascii) ? ascii : `${ascii}-1`
}

export const digest = (text: string, length: number): string => sha256Hex(text).slice(0, length)

export const isSlug = (text: string): boolean =>
  /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}._-]*(?<!\.)$/u.test(text) &&
  byteLength(text) <= 200 &&
  !WINDOWS_DEVICE.test(text) &&
  text === composed(text)

const codePoints = (text: string) =>
  [...text].map((character) => `u${character.codePointAt(0)?.toString(16)}`)

function fitSlug(words: string, whole: string): string {
  let slug = words.replace(/-+/g, '-').replace(/^[-._\p{M}]+|[-._]+$/gu, '')
  if (byteLength(slug) > SLUG_BYTES) {
    const start = stringOf(bytesOf(slug), 'utf8', 0, SLUG_BYTES - 7)
    slug = `${start.replace(/-[^-]{0,20}$|[-.\uFFFD]+$/, '')}-${digest(whole, 6)}`
  }
  return WINDOWS_DEVICE.test(slug) ? `post-${slug}` : composed(slug)
}

/** Keeps the letters of every script. A title with none, such as an emoji, is spelled in code points. */
export function slugify(title: string): string {
  const folded = title
    .normalize('NFKD')
    .toLowerCase()
    .replace(/(?<=[a-z])\p{M}+|['’]/gu, '')
    .normalize()
  const words = folded.replace(/(?<!\d)\.|\.(?!\d)|[^\p{L}\p{M}\p{N}._]+/gu, '-')
  return fitSlug(words, title) || fitSlug(codePoints(title.trim()).join('-'), title) || 'post'
}

const TAG_SYMBOLS: Record<string, string> = { '+': 'plus', '#': 'sharp', '&': 'and', '.': 'dot' }

/** Tags that differ only in case or spacing share a slug. Symbols count: C, C++ and C# are three tags. */
export function tagSlug(tag: string): string {
  if (/^[a-z\d]{1,50}$/.test(tag) && !WINDOWS_DEVICE.test(tag)) return tag
  const words = tag
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_/]+/g, '-')
    .replace(/^\.|[^\p{L}\p{M}\p{N}.-]/gu, (symbol) => `-${TAG_SYMBOLS[symbol] ?? codePoints(symbol)[0]}-`)
  return fitSlug(words, tag) || fitSlug(codePoints(tag).join('-'), tag)
}

/** A relative path that stays inside its folder on every system, and names nothing hidden. */
export const isSafePath = (path: string): boolean =>
  byteLength(path) <= 600 &&
  path.isWellFormed() &&
  !/^[a-z]:|[\\\p{Cc}]/iu.test(path) &&
  path.split('/').every((part) => part.trim() !== '' && !part.startsWith('.') && byteLength(part) <= 240)

export const isMarkdown = (path: string): boolean => /\.(?:md|markdown)$/i.test(path)

/** A path as it is written in a link. */
export const encodePath = (path: string): string =>
  /^[\w./-]*$/.test(path) ? path : path.split('/').map(encodeURIComponent).join('/')

export function checkName(name: string | undefined): string | undefined {
  if (name === undefined || (oneLine(name) !== '' && name.length <= LIMITS.name)) return name && oneLine(name)
  throw new UsageError(`A name needs 1 to ${LIMITS.name} characters.`)
}
