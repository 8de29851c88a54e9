import type { SearchOf } from '../builder.js'
import type { Pages } from '../pages.js'
import { SearchIndex, searchKey } from '../search/search-index.js'

const SEARCH_WORDS = ['searching', 'found', 'noneFound', 'searchFailed']

export const searchIndexOf = (pages: Pages): SearchIndex =>
  new SearchIndex(pages.site, (code, layout) => {
    const words = JSON.stringify(
      Object.fromEntries(SEARCH_WORDS.map((key) => [key, pages.words[key]])),
    ).replaceAll('<', '\\u003c')
    const prelude = `${code}const words = ${words};\nconst layout = ${JSON.stringify(layout)};\n`
    pages.write('search/index.html', 'search', { title: pages.t('search'), canonical: false }, () => ({
      prelude,
    }))
  })

export const searchOf: SearchOf = (pages) => {
  const index = searchIndexOf(pages)
  return {
    add: (dir, shown, entry, terms) =>
      index.add(
        searchKey(dir, entry.date),
        shown,
        { ...entry, lang: entry.lang ?? pages.settings.lang },
        terms,
      ),
    remove: (dir, entry) => index.remove(searchKey(dir, entry.date)),
    save: () => index.save(),
  }
}
