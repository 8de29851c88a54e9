import * as v from 'valibot'
import { disk } from '#base/disk'
import { join } from '#base/paths'
import { shipped } from '#folder/theme-files'
import { validate } from '../formats/parts/schema.js'
import { digest } from '../post/names.js'
import { withoutControls } from '../post/text.js'
import type { ThemeFiles } from '../site/theme.js'
import { TemplateError, Theme } from '../site/theme.js'
import { type Translate, translator, wordsFor } from '../site/words.js'
import { readText } from './files.js'

/** What comes with Waggle, as `#folder/theme-files`. */
export interface Shipped {
  version: string
  /** The built-in theme. `read` gives the templates of a folder. */
  files(read: (dir: string) => [string, string][]): ThemeFiles
  /** That of the whole theme, where `files` leaves some out. */
  mark?(): string
}

export const isThemeFile = (name: string): boolean =>
  /^\w[\w.-]*\.(?:eta|css|js)$|^lang\/[a-zA-Z\d-]+\.json$/.test(name)

function readTemplates(dir: string): [string, string][] {
  // Not through symlinks: these files are published.
  const namesIn = (below: string): string[] => {
    const folder = join(dir, 'templates', below)
    const entries = disk.exists(folder) ? disk.entries(folder) : []
    return entries.flatMap((entry) =>
      entry.kind === 'file'
        ? below + entry.name
        : entry.kind === 'folder' && below + entry.name === 'lang'
          ? namesIn('lang/')
          : [],
    )
  }
  return namesIn('')
    .filter(isThemeFile)
    .sort()
    .map((name) => [name, readText(dir, `templates/${name}`) ?? ''])
}

/** The search script of an earlier Waggle would find nothing in today's index, and not say why. */
const isOutdated = (name: string, text: string) =>
  name === 'search.js' && /\b(?:decodeCell|termsOf)\(/.test(text)

const WordFile = v.record(v.string(), v.union([v.string(), v.record(v.string(), v.string())]))

/** A blog's language file need only have the words that it changes. */
function mergeWords(name: string, builtIn = '{}', own: string): string {
  const refuse = (why: string) =>
    new TemplateError(name, undefined, `this is not a JSON object of texts (${why})`)
  try {
    const words = JSON.parse(own, (_, value) => (typeof value === 'string' ? withoutControls(value) : value))
    return JSON.stringify({ ...JSON.parse(builtIn), ...validate(WordFile, words, refuse) })
  } catch (error) {
    throw error instanceof SyntaxError ? refuse(error.message) : error
  }
}

export const themeWords = (dir: string, lang: string): Translate =>
  translator(wordsFor(loadTheme(dir).files, lang))

export interface LoadedTheme {
  /** The built-in theme with the blog's own files laid over it. */
  files: ThemeFiles
  theme: Theme
  /** A hash of `files`. */
  mark: string
  /** Those of the blog's files that differ, and those that are left out. */
  own: ThemeFiles
  outdated: string[]
}

let builtInFiles: ThemeFiles | undefined
let last: { given: string; loaded: LoadedTheme } | undefined

export function builtInTheme(): ThemeFiles {
  builtInFiles ??= shipped.files(readTemplates)
  return builtInFiles
}

/** The blog's own files are read each time. While they stay the same, so do the compiled templates. */
export function loadTheme(dir: string): LoadedTheme {
  const builtIn = builtInTheme()
  const own = readTemplates(dir).filter(([name, text]) => builtIn.get(name) !== text)
  const given = JSON.stringify(own)
  if (last?.given !== given) last = { given, loaded: layOver(builtIn, new Map(own)) }
  return last.loaded
}

function layOver(builtIn: ThemeFiles, own: Map<string, string>): LoadedTheme {
  const outdated = [...own].flatMap(([name, text]) => (isOutdated(name, text) ? name : []))
  for (const name of outdated) own.delete(name)
  const laid = [...own].map(
    ([name, text]) =>
      [name, name.startsWith('lang/') ? mergeWords(name, builtIn.get(name), text) : text] as const,
  )
  const files = new Map([...builtIn, ...laid])
  const mark = (own.size === 0 && shipped.mark?.()) || digest(JSON.stringify([...files]), 32)
  return { files, theme: new Theme(files), mark, own, outdated }
}

export const engineVersion = (): string => shipped.version
