/** The theme's own words, from its `lang/<code>.json`. */
import type { ThemeFiles } from './theme.js'

/** A word may have a form for each of the language's plural categories. */
export type Words = Record<string, string | Record<string, string>>

/** A word by its key, with `{name}` replaced by each of `values`. */
export type Translate = (key: string, values?: Record<string, string | number>) => string

/** `pt-BR` takes what it lacks from `pt`, and that from `en`. */
export function wordsFor(files: ThemeFiles, lang: string): Words {
  const parts = lang.toLowerCase().split('-')
  const codes = ['en', ...parts.map((_, i) => parts.slice(0, i + 1).join('-'))]
  const byName = new Map([...files].map(([name, text]) => [name.toLowerCase(), text]))
  return Object.assign({}, ...codes.map((code) => JSON.parse(byName.get(`lang/${code}.json`) ?? '{}')))
}

export const translator =
  (words: Words): Translate =>
  (key, values) => {
    const word = Object.hasOwn(words, key) ? words[key] : undefined
    const text = (typeof word === 'object' ? word.other : word) ?? key
    return values ? text.replace(/\{(\w+)\}/g, (all, name) => String(values[name] ?? all)) : text
  }
