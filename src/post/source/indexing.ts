/** What a post asks of search engines and of readers, in the spellings of each generator and theme. */

import { isTable, Keys } from './common-fields.js'
import { FrontMatter, splitFrontMatter, type Value } from './front-matter.js'

export interface Indexing {
  /** Where the post first appeared. */
  canonical?: string
  noindex?: true
  /** Only kept out of the sitemap. */
  unmapped?: true
  /** What stands where `canonical` should, and is no whole web address. */
  unusable?: string
}

const TABLES = ['seo', 'params', 'extra', 'meta', 'metadata']
const CANONICAL = /^(?:canonical(?:url|link|uri)?|relcanonical|original(?:article)?url)$/
const NOINDEX = /^(?:robots|meta|seo)?noindex$/
const ROBOTS = /^(?:meta)?robots(?:meta)?$/
/** The aggregator reads strangers' front matter here, outside the renderer's limits. */
const MAX_MATTER = 16_000

const isYes = (value?: Value) => typeof value === 'string' && /^(?:true|yes|on|y|1)$/i.test(value)
const isNo = (value?: Value) => typeof value === 'string' && /^(?:false|no|off|n|0)$/i.test(value)

export function webAddress(value?: Value): string | undefined {
  const text = typeof value === 'string' ? value.trim() : ''
  return /^https?:\/\/\S{1,2000}$/i.test(text) && URL.canParse(text) ? new URL(text).href : undefined
}

const forbids = (robots: Value) =>
  isTable(robots)
    ? isNo(robots.index) || isYes(robots.noindex)
    : isNo(robots) ||
      [robots].flat().some((rule) => typeof rule === 'string' && /(?:^|,)\s*none\b|\bno-?index\b/i.test(rule))

/** Themes gather these in tables. Starlight lists the tags of the page's head, each with its `attrs`. */
function opened(key: string, value: Value): [string, Value][] {
  if (TABLES.includes(key) && isTable(value))
    return Object.entries(value).flatMap((inner) => opened(...inner))
  if (key !== 'head' || !Array.isArray(value)) return [[key, value]]
  return value.flatMap((tag): [string, Value][] => {
    const { name, rel, content, href } =
      isTable(tag) && isTable(tag.attrs) ? tag.attrs : ({} as Record<string, Value>)
    return [[String(name ?? rel), content ?? href ?? '']]
  })
}

/** The keys that it understands count as used. */
export function indexingIn(keys: Keys, fields: Map<string, Value>): Indexing {
  const found: Indexing = {}
  for (const [key, outer] of fields) {
    for (const [name, value] of opened(key, outer)) {
      const plain = name.toLowerCase().replace(/[-_]/g, '')
      const written = CANONICAL.test(plain) ? (isTable(value) ? value.url : value) : undefined
      const canonical = webAddress(written)
      if (!canonical && typeof written === 'string' && written.trim() && !isNo(written) && !isYes(written))
        found.unusable ??= written
      if (canonical) found.canonical ??= canonical
      else if (NOINDEX.test(plain) ? isYes(value) : ROBOTS.test(plain) && forbids(value)) found.noindex = true
      else if (plain === 'sitemap' && (isTable(value) ? isYes(value.disable ?? value.exclude) : isNo(value)))
        found.unmapped = true
      else continue
      keys.unused.delete(key)
    }
  }
  return found
}

/** Front matter that lacks the `hint`, or cannot be read, asks for nothing. */
function fieldsWith(hint: RegExp, text: string): Map<string, Value> {
  try {
    const { matter } = splitFrontMatter(text)
    return matter.length > MAX_MATTER || !hint.test(matter) ? new Map() : new FrontMatter(text).fields
  } catch {
    return new Map()
  }
}

/** Of a whole file. */
export function indexingOf(text: string): Indexing {
  const fields = fieldsWith(/canonical|original|no[-_]?index|robots|sitemap/i, text)
  return indexingIn(new Keys(fields), fields)
}

/** Those that say `comments: false`, as each generator spells it. */
export function closingKeys(fields: Map<string, Value>): string[] {
  const closes = ([name, value]: [string, Value]) => {
    const plain = name.toLowerCase().replace(/[-_]/g, '')
    return /^(?:disable|no|hide|close)comments?$|^comments?(?:closed|disabled|off)$/.test(plain)
      ? isYes(value)
      : /^(?:allow|enable|show)?comments?(?:status|enabled)?$/.test(plain) &&
          (isNo(value) || /^(?:closed|disabled|none)$/i.test(String(value)))
  }
  return [...fields].flatMap(([key, value]) => (opened(key, value).some(closes) ? key : []))
}

export const closesComments = (text: string): boolean => closingKeys(fieldsWith(/comment/i, text)).length > 0

/** As front matter. */
export const indexingFields = ({ canonical, noindex, unmapped }: Indexing = {}) => ({
  canonical,
  noindex,
  sitemap: unmapped && false,
})
