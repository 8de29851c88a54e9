/** A file's front matter with what it gets from elsewhere, and the ways in which that keeps a page off a site. */

import type { Keys } from '../../post/source/common-fields.js'
import type { Value } from '../../post/source/front-matter.js'
import type { WhyHidden } from '../../problems/imports.js'
import type { Fields, SiteFile } from '../sites/generator.js'
import { isSettings } from '../sites/settings.js'
import type { FoundSite } from './find-site.js'

/** As front matter has them: every scalar a text. */
function asValue(value: unknown): Value {
  if (Array.isArray(value)) return value.map(asValue)
  if (value instanceof Date) return value.toISOString()
  if (!isSettings(value)) return String(value ?? '')
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, asValue(inner)]))
}

export function fieldsOf(site: FoundSite, file: SiteFile, own: Fields): Fields {
  const { inherited, computed } = site.generator
  const fields = new Map(own)
  for (const [key, value] of inherited?.(site, file).flatMap(Object.entries) ?? [])
    if (!fields.has(key.toLowerCase()) && value !== null) fields.set(key.toLowerCase(), asValue(value))
  for (const [key, value] of Object.entries(computed?.(site, fields, file) ?? {}))
    if (value !== undefined) fields.set(key, value)
  return fields
}

const isYes = (value?: string) => /^(?:true|yes|on)$/i.test(value ?? '')
const isNo = (value?: string) => /^(?:false|no|off)$/i.test(value ?? '')

/** Why the generator did not show a page with these fields to everybody, at this time. */
export function whyHidden(keys: Keys, now: number): WhyHidden | undefined {
  const timeOf = (...names: string[]) =>
    Date.parse(
      keys
        .text(...names)
        ?.replace(/^(\d{4}-\d\d-\d\d) (\d\d:)/, '$1T$2')
        .replace(/ (?=[+-]\d)/, '') ?? '',
    )
  const build = (key: string) => keys.text(`build.${key}`, `_build.${key}`) ?? ''
  const reasons = {
    draft: isYes(keys.text('draft')) || isNo(keys.text('published')),
    draftSection: isYes(keys.text('section-draft')),
    notDue: timeOf('publishdate', 'pubdate', 'published') > now,
    expired: timeOf('expirydate', 'unpublishdate') <= now,
    notRendered:
      /^(?:never|link|false)$/.test(build('render')) ||
      isYes(keys.text('headless')) ||
      isNo(keys.text('render')) ||
      isNo(keys.text('permalink')),
    unlisted:
      /^(?:never|false)$/.test(build('list')) ||
      ['unlisted', 'hidden', 'private', 'eleventyexcludefromcollections'].some((key) =>
        isYes(keys.text(key)),
      ),
  }
  return (Object.keys(reasons) as (keyof typeof reasons)[]).find((why) => reasons[why])
}
