import { join } from '#base/paths'
import { BlogError, checkVersion, messageOf } from '../base/errors.js'
import { CONFIG_FILE, CONFIG_VERSION, Config } from '../formats/config.js'
import { validate } from '../formats/parts/schema.js'
import { lineAt, TextError } from '../post/text.js'
import { named, readText, replaceFile } from './files.js'

function readRaw(dir: string): Record<string, unknown> | undefined {
  const source = readText(dir, CONFIG_FILE)
  if (source === undefined) return undefined
  let data: unknown
  try {
    data = JSON.parse(source)
  } catch (error) {
    const comment = source.search(/^[ \t]*(?:\/[/*]|#)/m)
    const position = comment >= 0 ? comment : Number(/position (\d+)/.exec(messageOf(error))?.[1] ?? -1)
    const fix =
      source.trim() === ''
        ? 'It is empty: write at least {}.'
        : comment >= 0
          ? 'Remove the comments.'
          : 'Look for a missing quote or bracket, or a comma too many.'
    const line = position < 0 ? undefined : lineAt(source, position)
    throw named(CONFIG_FILE, new TextError(`this is not valid JSON. ${fix}`, line))
  }
  if (typeof data !== 'object' || data === null || Array.isArray(data)) {
    throw new BlogError(`${CONFIG_FILE} must hold an object, such as {"title": "My blog"}.`)
  }
  checkVersion(CONFIG_FILE, data, CONFIG_VERSION)
  return data as Record<string, unknown>
}

export function readConfig(dir: string, warn: (message: string) => void): Config | undefined {
  const raw = readRaw(dir)
  if (!raw) return undefined
  const known = Object.keys(Config.entries)
  const data: Record<string, unknown> = {}
  for (const [key, value] of Object.entries(raw)) {
    const name = known.find((candidate) => candidate.toLowerCase() === key.toLowerCase())
    if (!name)
      warn(`${CONFIG_FILE}: "${key}" is not a setting, and is ignored. Settings are: ${known.join(', ')}.`)
    else if (value !== null && value !== '') data[name] = value
  }
  return validate(Config, data, (why) => new BlogError(`${CONFIG_FILE}: ${why}. Correct it or remove it.`))
}

/** `null` removes a setting. */
export type ConfigChanges = { [Key in keyof Config]?: Config[Key] | null }

/** Sets some settings and keeps the rest. A file that already says the same is left as it is. */
export function writeConfig(dir: string, changes: ConfigChanges): void {
  const raw = readRaw(dir)
  const given = Object.entries(changes).filter(([, value]) => value !== undefined)
  if (raw && given.every(([key, value]) => JSON.stringify(raw[key] ?? null) === JSON.stringify(value))) return
  const set = Object.fromEntries(given.map(([key, value]) => [key, value ?? undefined]))
  const data = { version: CONFIG_VERSION, ...raw, ...set }
  validate(Config, set, (why) => new BlogError(`The setting ${why}.`))
  replaceFile(join(dir, CONFIG_FILE), `${JSON.stringify(data, null, 2)}\n`)
}

/** The names of the settings that the file gives itself, in lower case. */
export const givenSettings = (dir: string): string[] =>
  Object.entries(readRaw(dir) ?? {}).flatMap(([key, value]) =>
    value === null || value === '' ? [] : key.toLowerCase(),
  )
