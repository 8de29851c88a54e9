/** A site's settings and data files. A config in JavaScript is never run: only what it spells out is read. */

import { existsSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { parse as parseToml } from 'smol-toml'
import { parse as parseYaml, type Tags } from 'yaml'
import { readText } from '../../folder/files.js'
import { FrontMatter } from '../../post/source/front-matter.js'

export type Settings = Record<string, unknown>

export const isSettings = (value: unknown): value is Settings =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

/** A setting by its path, in any letter case. */
export function valueAt(settings: unknown, ...path: string[]): unknown {
  return path.reduce(
    (table, key) =>
      isSettings(table)
        ? Object.entries(table).find(([name]) => name.toLowerCase() === key.toLowerCase())?.[1]
        : undefined,
    settings,
  )
}

/** The first of these that is a text. `a.b` looks inside `a`. */
export const textAt = (settings: unknown, ...paths: string[]): string | undefined =>
  paths
    .map((path) => valueAt(settings, ...path.split('.')))
    .find((value): value is string => typeof value === 'string' && value.trim() !== '')

export const listAt = (settings: unknown, ...path: string[]): unknown[] =>
  [valueAt(settings, ...path) ?? []].flat()

export const namesIn = (dir: string): string[] =>
  statSync(dir, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(dir).sort() : []

export const textOf = (root: string, name: string): string =>
  statSync(join(root, name), { throwIfNoEntry: false })?.isFile() ? (readText(root, name) ?? '') : ''

/** TOML, YAML, JSON, or a Markdown file's front matter. `undefined` if there is none, or it cannot be read. */
export function readData(root: string, name: string, customTags?: Tags): unknown {
  if (!existsSync(join(root, name))) return undefined
  try {
    const text = textOf(root, name)
    if (/\.(?:mdx?|markdown)$/.test(name)) return Object.fromEntries(new FrontMatter(text).fields)
    if (/\.[cm]?[jt]s$/.test(name)) return literalsIn(text)
    return name.endsWith('.toml')
      ? parseToml(text)
      : parseYaml(text, { logLevel: 'error', uniqueKeys: false, merge: true, customTags })
  } catch {
    return undefined
  }
}

/** The data of the first file in `root` that has such a name. `undefined` if there is none. */
export function configIn(root: string, name: RegExp): Settings | undefined {
  const found = namesIn(root).find((each) => name.test(each))
  if (!found) return undefined
  const data = readData(root, found)
  return isSettings(data) ? data : {}
}

const read = new WeakMap<object, Map<string, unknown>>()

/** For what each post of a site would otherwise read again. */
export function once<T>(site: object, key: string, make: () => T): T {
  const known = read.get(site) ?? new Map<string, unknown>()
  read.set(site, known)
  if (!known.has(key)) known.set(key, make())
  return known.get(key) as T
}

const TOKEN =
  /\/\/.*|\/\*[\s\S]*?\*\/|(?:([\w$]+)|["']([^"'\n]*)["'])\s*:\s*(?:"((?:\\.|[^"\\\n])*)"|'((?:\\.|[^'\\\n])*)'|`([^`$]*)`|(true|false)\b|(?:[\w.]+\(\s*)?(\{))|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`[^`]*`|[{}]/g

/** The `key: "text"` pairs of a script, nested as its objects are. An object that has no key adds to the one around it. */
export function literalsIn(script: string): Settings {
  const open: { table: Settings; depth: number }[] = [{ table: Object.create(null), depth: 0 }]
  const depths = new Map<Settings, Map<string, number>>()
  for (const [token, name, quoted, double, single, template, flag, brace] of script.matchAll(TOKEN)) {
    const { table, depth } = open.at(-1) as (typeof open)[number]
    const key = name ?? quoted
    if (token === '{') open.push({ table, depth: depth + 1 })
    if (token === '}' && open.length > 1) open.pop()
    if (key === undefined) continue
    const value = brace
      ? Object.create(null)
      : flag
        ? flag === 'true'
        : (double ?? single ?? template)?.replace(/\\(.)/g, '$1')
    const known = depths.get(table) ?? new Map<string, number>()
    depths.set(table, known)
    // The outermost wins, and a text over an object.
    const rank = depth + (brace ? 100 : 0)
    if (rank < (known.get(key) ?? Number.POSITIVE_INFINITY)) {
      table[key] = value
      known.set(key, rank)
    }
    if (brace) open.push({ table: value, depth: 0 })
  }
  return open[0]?.table ?? {}
}
