/** Which program made a folder of Markdown, and which of its files are read. */

import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { GENERATORS } from '../generators/all.js'
import { plain } from '../generators/plain.js'
import { filesBelow, OTHER_MARKUP } from '../sites/files.js'
import type { Generator, Site, SiteFile } from '../sites/generator.js'
import { namesIn } from '../sites/settings.js'

export interface FoundSite extends Site {
  generator: Generator
}

const SIGNS = ['own', 'common', 'faint']

function siteAt(root: string) {
  return GENERATORS.flatMap((generator) => {
    const found = generator.recognise(root)
    return found ? { generator, root, ...found } : []
  }).sort((a, b) => SIGNS.indexOf(a.sign) - SIGNS.indexOf(b.sign))[0]
}

/** `dir` may be the site's folder, one some way inside it, or a repository that has the site in a folder. */
export function findSite(dir: string): FoundSite {
  let faint: FoundSite | undefined
  for (let root = dir, depth = 0; depth < 6; root = dirname(root), depth++) {
    const site = siteAt(root)
    if (site && site.sign !== 'faint') return site
    faint ??= site
    if (existsSync(join(root, '.git'))) break
  }
  const apps = namesIn(join(dir, 'apps')).map((name) => `apps/${name}`)
  const below = ['website', 'site', 'www', 'web', 'docs', 'blog', ...apps]
  return (
    faint ??
    below.map((name) => siteAt(join(dir, name))).find(Boolean) ?? { generator: plain, root: dir, config: {} }
  )
}

const NOT_A_POST =
  /^(?:readme|license|licence|changelog|contributing|code_of_conduct|security|claude|agents|404)\.\w+$/i

/** `within` is a folder of the site that the user has named. All that the site showed of it counts as posts. */
export function siteFiles(site: FoundSite, within: string): SiteFile[] {
  let files = site.generator.files(site).filter(({ path }) => within === '' || path.startsWith(`${within}/`))
  if (files.length === 0)
    files = filesBelow(site.root, within).map((path) => ({ path, inner: path, role: 'post' }))
  const isWhole = within === '' || /^(?:content|source|src|src\/content)$/.test(within)
  const isLeftOut = site.generator.leftOut?.(site)
  const whySkipped = ({ path, skipped }: SiteFile) => {
    if (isLeftOut?.(path)) return 'notBuilt'
    if (skipped && (isWhole || skipped !== 'noPost')) return skipped
    return OTHER_MARKUP.test(path) ? 'otherMarkup' : undefined
  }
  return files
    .filter(({ path }) => !NOT_A_POST.test(within ? path.slice(within.length + 1) : path))
    .filter(({ inner, role }) => role === 'post' || !/(?:^|\/)404\.\w+$/.test(inner))
    .map((file) => ({ ...file, role: isWhole ? file.role : 'post', skipped: whySkipped(file) }))
}
