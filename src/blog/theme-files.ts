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

/** The built-in theme with the blog's own files laid over it, and those of its files that differ. */
export function loadTheme(dir: string): { files: ThemeFiles; own: ThemeFiles } {
  const builtIn = new Map(readTemplates(BUILT_IN))
  const own = new Map(readTemplates(dir).filter(([name, text]) => builtIn.get(name) !== text))
  return { files: new Map([...builtIn, ...own]), own }
}

export const engineVersion = (): string =>
  JSON.parse(readFileSync(join(BUILT_IN, 'package.json'), 'utf8')).version
