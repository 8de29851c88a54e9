/** The front matter that a file gets from elsewhere, and the ways in which front matter keeps a page off a site. */

import { join, posix } from 'node:path'
import picomatch from 'picomatch'
import type { Keys } from '../../post/source/common-fields.js'
import type { Value } from '../../post/source/front-matter.js'
import type { WhyHidden } from '../../problems/imports.js'
import { isSettings, listAt, namesIn, readData, type Settings, textAt, valueAt } from './settings.js'
import type { SiteFile } from './site-files.js'
import type { SiteLayout } from './site-layout.js'

type Fields = Map<string, Value>

/** As front matter has them: every scalar a text. */
const asValue = (value: unknown): Value =>
  Array.isArray(value)
    ? value.map(asValue)
    : isSettings(value) && !(value instanceof Date)
      ? Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, asValue(inner)]))
      : value instanceof Date
        ? value.toISOString()
        : String(value ?? '')

/** The folders above a file, nearest first. */
const above = (path: string) => path.split('/').map((_, i, all) => all.slice(0, all.length - 1 - i).join('/'))

export class Inherited {
  private readonly read = new Map<string, Settings[]>()

  constructor(private readonly layout: SiteLayout) {}

  /** Adds to a file's own fields what it does not give itself. */
  fill(file: SiteFile, own: Fields): Fields {
    const fields = new Map(own)
    for (const table of this.tablesFor(file)) {
      for (const [key, value] of Object.entries(table))
        if (!fields.has(key.toLowerCase()) && value !== null && !/^_?target$/.test(key))
          fields.set(key.toLowerCase(), asValue(value))
    }
    const computed = fields.get('eleventycomputed')
    for (const [key, value] of Object.entries(isSettings(computed) ? computed : {}))
      if (/^(?:permalink|draft|eleventyExcludeFromCollections)$/.test(key))
        fields.set(key.toLowerCase(), value)
    // Hugo lets a site say which keys hold its dates.
    for (const key of ['date', 'publishdate', 'expirydate', 'lastmod']) {
      const names = listAt(this.layout.config, 'frontmatter', key).map((name) => String(name).toLowerCase())
      const given = names.find((name) => fields.has(name))
      if (
        given &&
        given !== key &&
        !(fields.has(key) && names.includes(':default') && names.indexOf(':default') < names.indexOf(given))
      )
        fields.set(key, fields.get(given) as Value)
    }
    return fields
  }

  /** The most specific first. */
  private tablesFor({ path, inner, role }: SiteFile): Settings[] {
    const { generator, config } = this.layout
    if (generator === 'Jekyll') {
      const type = role === 'post' ? /^(?:posts|drafts)$/ : /^pages$/
      const scopeOf = (entry: unknown) => (textAt(entry, 'scope.path') ?? '').replace(/^\.?\/|\/$/g, '')
      return listAt(config, 'defaults')
        .filter(
          (entry) =>
            (!textAt(entry, 'scope.type') || type.test(textAt(entry, 'scope.type') ?? '')) &&
            (scopeOf(entry) === '' || picomatch([scopeOf(entry), `${scopeOf(entry)}/**`])(inner)),
        )
        .toReversed()
        .sort((a, b) => scopeOf(b).length - scopeOf(a).length)
        .map((entry) => valueAt(entry, 'values'))
        .filter(isSettings)
    }
    if (generator === 'Eleventy') {
      const stems = [
        path.replace(/\.\w+$/, ''),
        ...above(path).map((dir) => posix.join(dir, posix.basename(dir))),
      ]
      return stems
        .flatMap((stem) =>
          ['11tydata.js', '11tydata.mjs', '11tydata.cjs', '11tydata.json', 'json'].map((ending) =>
            readData(this.layout.root, `${stem}.${ending}`),
          ),
        )
        .filter(isSettings)
    }
    if (generator !== 'Hugo' && generator !== 'Zola') return []

    const indexes = above(path).flatMap((dir) => this.filesIn(dir, (name) => /^_index\./.test(name)))
    const page = `/${inner.replace(/(?:\/index)?\.\w+$/, '').toLowerCase()}`
    const applies = (cascade: Settings) => {
      const target = valueAt(cascade, '_target') ?? valueAt(cascade, 'target')
      const [glob, kind, environment] = ['path', 'kind', 'environment'].map((key) => textAt(target, key))
      return (
        (!glob || picomatch(glob.toLowerCase())(page)) &&
        (!kind || picomatch(kind)('page')) &&
        (!environment || picomatch(environment)('production'))
      )
    }
    const cascades = [...indexes, config].flatMap((table) => listAt(table, 'cascade')).filter(isSettings)
    // A section that is a draft takes its pages with it.
    const isInDraft = indexes.some((table) => String(valueAt(table, 'draft')) === 'true')
    return [...cascades.filter(applies), ...(isInDraft ? [{ 'section-draft': true }] : [])]
  }

  private filesIn(dir: string, isWanted: (name: string) => boolean): Settings[] {
    const { root } = this.layout
    const tables =
      this.read.get(dir) ??
      namesIn(join(root, dir))
        .filter(isWanted)
        .map((name) => readData(root, posix.join(dir, name)))
        .filter(isSettings)
    this.read.set(dir, tables)
    return tables
  }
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
