import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { ThemeFiles } from '../site/theme.js'
import { readText } from './files.js'

const BUILT_IN = fileURLToPath(new URL('../../', import.meta.url))

export const isThemeFile = (name: string): boolean => /^\w[\w.-]*\.(?:eta|css|js)$/.test(name)

function readTemplates(dir: string): [string, string][] {
  const folder = join(dir, 'templates')
  const entries = existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : []
  // Not through symlinks: these files are published.
  const names = entries
    .filter((entry) => entry.isFile() && isThemeFile(entry.name))
    .map((entry) => entry.name)
  return names.sort().map((name) => [name, readText(dir, `templates/${name}`) ?? ''])
}

/** Waggle 0.1's search script would find nothing in today's index, and not say why. */
const isOutdated = (name: string, text: string) => name === 'search.js' && /\bdecodeCell\(/.test(text)

/** The built-in theme with the blog's own files laid over it, those of its files that differ, and those left out. */
export function loadTheme(dir: string): { files: ThemeFiles; own: ThemeFiles; outdated: string[] } {
  const builtIn = new Map(readTemplates(BUILT_IN))
  const own = new Map(readTemplates(dir).filter(([name, text]) => builtIn.get(name) !== text))
  const outdated = [...own].flatMap(([name, text]) => (isOutdated(name, text) ? name : []))
  for (const name of outdated) own.delete(name)
  return { files: new Map([...builtIn, ...own]), own, outdated }
}

export const engineVersion = (): string =>
  JSON.parse(readFileSync(join(BUILT_IN, 'package.json'), 'utf8')).version
