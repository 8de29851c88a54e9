/** A `content/` folder of sections and languages, as Hugo has it and Zola after it. */

import { join, posix } from 'node:path'
import { languageIn } from '../../post/source/file-name.js'
import { usualFacts } from './facts.js'
import { above, byFolders, filesBelow } from './files.js'
import type { Facts, Site, SiteFile } from './generator.js'
import { isSettings, listAt, namesIn, once, readData, type Settings, textAt, valueAt } from './settings.js'

export function sections({ root, config }: Site, main: string): SiteFile[] {
  const languages = Object.entries((valueAt(config, 'languages') ?? {}) as Settings)
  const dirs = languages.flatMap(([lang, own]) =>
    textAt(own, 'contentDir') ? [[posix.normalize(`${textAt(own, 'contentDir')}/`), lang] as const] : [],
  )
  dirs.sort((a, b) => b[0].length - a[0].length)
  const paths = new Set([main, ...dirs.map(([dir]) => dir)].flatMap((dir) => filesBelow(root, dir)))
  const files = [...paths].map((path) => {
    const [[dir = `${main}/`, ofFolder] = [], ...outer] = dirs.filter(([folder]) => path.startsWith(folder))
    const suffix = /\.([a-z]{2,3}(?:-\w+)?)\.\w+$/i.exec(path)?.[1]
    const isLanguage =
      suffix &&
      (languageIn(`a.${suffix}.md`) ||
        languages.some(([lang]) => lang.toLowerCase() === suffix.toLowerCase()))
    const inner = path.slice(dir.length)
    return {
      path,
      inner: isLanguage ? inner.replace(/\.[\w-]+(?=\.\w+$)/, '') : inner,
      lang: (isLanguage ? suffix : ofFolder)?.toLowerCase(),
      alsoAs: outer.flatMap(([folder, lang]) =>
        isLanguage || folder === dir ? [] : { inner: path.slice(folder.length), lang: lang.toLowerCase() },
      ),
    }
  })
  return byFolders(files, [...listAt(config, 'params', 'mainSections'), ...listAt(config, 'mainSections')])
}

/** The front matter of the sections that a file is in, nearest first. */
export const sectionsAbove = (site: Site, { path }: SiteFile): Settings[] =>
  above(path).flatMap((dir) =>
    once(site, `sections ${dir}`, () =>
      namesIn(join(site.root, dir))
        .filter((name) => name.startsWith('_index.'))
        .map((name) => readData(site.root, posix.join(dir, name)))
        .filter(isSettings),
    ),
  )

/** A section that is a draft takes its pages with it. */
export const fromDraftSections = (site: Site, file: SiteFile): Settings[] =>
  sectionsAbove(site, file).some((table) => String(valueAt(table, 'draft')) === 'true')
    ? [{ 'section-draft': true }]
    : []

/** What the settings do not say, the front page may. */
export function factsWithHome({ root, config }: Site, own?: unknown): Facts {
  const usual = usualFacts(config)
  const home = readData(root, 'content/_index.md')
  return {
    ...usual,
    title: usual.title ?? textAt(own, 'title') ?? textAt(home, 'title'),
    description:
      textAt(config, 'description', 'params.description') ??
      usual.description ??
      textAt(own, 'params.description', 'description') ??
      textAt(home, 'description'),
  }
}
