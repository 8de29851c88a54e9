import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import * as v from 'valibot'
import { validate } from '../formats/schema.js'
import { withoutControls } from '../post/text.js'
import type { ThemeFiles } from '../site/theme.js'
import { TemplateError } from '../site/theme.js'
import { type Translate, translator, wordsFor } from '../site/words.js'
import { readText } from './files.js'

const BUILT_IN = fileURLToPath(new URL('../../', import.meta.url))

export const isThemeFile = (name: string): boolean =>
  /^\w[\w.-]*\.(?:eta|css|js)$|^lang\/[a-zA-Z\d-]+\.json$/.test(name)

function readTemplates(dir: string): [string, string][] {
  // Not through symlinks: these files are published.
  const namesIn = (below: string): string[] => {
    const folder = join(dir, 'templates', below)
    const entries = existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : []
    return entries.flatMap((entry) =>
      entry.isFile()
        ? below + entry.name
        : entry.isDirectory() && below + entry.name === 'lang'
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

/** The built-in theme with the blog's own files laid over it, those of its files that differ, and those left out. */
export function loadTheme(dir: string): { files: ThemeFiles; own: ThemeFiles; outdated: string[] } {
  const builtIn = new Map(readTemplates(BUILT_IN))
  const own = new Map(readTemplates(dir).filter(([name, text]) => builtIn.get(name) !== text))
  const outdated = [...own].flatMap(([name, text]) => (isOutdated(name, text) ? name : []))
  for (const name of outdated) own.delete(name)
  const laid = [...own].map(
    ([name, text]) =>
      [name, name.startsWith('lang/') ? mergeWords(name, builtIn.get(name), text) : text] as const,
  )
  return { files: new Map([...builtIn, ...laid]), own, outdated }
}

export const engineVersion = (): string =>
  JSON.parse(readFileSync(join(BUILT_IN, 'package.json'), 'utf8')).version
