import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'

const require = createRequire(import.meta.url)

const NAMES = new Map(
  Object.entries({
    ar: 'arabic',
    da: 'danish',
    de: 'german',
    en: 'english',
    es: 'spanish',
    fi: 'finnish',
    fr: 'french',
    hu: 'hungarian',
    it: 'italian',
    nb: 'norwegian',
    nl: 'dutch',
    no: 'norwegian',
    pt: 'portuguese',
    ro: 'romanian',
    ru: 'russian',
    sv: 'swedish',
    uk: 'ukrainian',
  }),
)

/** The name of a language's stemmer, or nothing if it has none. */
export const stemmerFor = (lang: string): string => NAMES.get(lang.toLowerCase().split('-')[0] ?? '') ?? ''

const loaded = new Map<string, (word: string) => string>()

export function loadStemmer(name: string): (word: string) => string {
  const stemmer = loaded.get(name) ?? require(`@orama/stemmers/${name}`).stemmer
  loaded.set(name, stemmer)
  return stemmer
}

/** The same functions as an array in JavaScript, for the search page. */
export function stemmersCode(names: string[]): string {
  const code = names.map((name) => {
    const source = readFileSync(require.resolve(`@orama/stemmers/${name}`), 'utf8')
    return `((exports) => {${source}\nreturn exports.stemmer})({})`
  })
  return `/* @orama/stemmers, Apache-2.0 */ [${code.join(',\n')}]`
}
