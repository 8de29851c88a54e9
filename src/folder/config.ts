import { join } from 'node:path'
import * as v from 'valibot'
import { BlogError, checkVersion, messageOf } from '../base/errors.js'
import { filledLine, Handle, line, list, text, validate } from '../formats/entry.js'
import { isLanguage, isTimeZone } from '../post/dates.js'
import { lineAt, locate } from '../post/text.js'
import { readText, replaceFile } from './files.js'

export const CONFIG_FILE = 'blog.config.json'
const VERSION = 1

export const isHttpUrl = (value: string): boolean => /^https?:\/\/[^\s/]/i.test(value) && URL.canParse(value)
export const asFolderUrl = (url: string): string =>
  new URL(url).href.replace(/[?#].*/, '').replace(/\/*$/, '/')
export const asHex = (value: string): string | undefined =>
  /^(?:0x)?([0-9a-f]{64})$/i.exec(value.trim())?.[1]?.toLowerCase()

const HttpUrl = text(isHttpUrl, 'a URL that starts with http:// or https://')
const FolderUrl = v.pipe(HttpUrl, v.transform(asFolderUrl))
const Hex = v.pipe(
  text((value) => !!asHex(value), '64 hex digits'),
  v.transform((value) => asHex(value) as string),
)
const MenuUrl = text(
  (value) => /^(?:https?:\/\/|mailto:|[^:]*$)/i.test(value),
  'a path such as about/, or an https:// URL',
)
const Seconds = v.pipe(v.number(), v.minValue(0.1), v.maxValue(86_400))

/** The settings that shape the site. They are published with it, so that `blog pull` can bring them back. */
export const PublicConfig = v.object({
  title: v.optional(filledLine(200), 'My blog'),
  description: v.optional(line(1000), ''),
  lang: v.optional(text(isLanguage, 'a language code such as en or pt-BR'), 'en'),
  timezone: v.optional(text(isTimeZone, 'a time zone such as Europe/Berlin'), 'UTC'),
  url: v.optional(FolderUrl),
  gateway: v.optional(FolderUrl),
  menu: v.optional(list(v.object({ title: filledLine(100), url: MenuUrl }), 20), []),
  remoteImages: v.optional(v.boolean(), false),
  rootAliases: v.optional(v.array(Handle), []),
})
export type PublicConfig = v.InferOutput<typeof PublicConfig>

const Config = v.object({
  version: v.optional(v.literal(VERSION)),
  ...PublicConfig.entries,
  address: v.optional(Hex),
  alsoFor: v.optional(v.array(Hex)),
  bee: v.optional(HttpUrl),
  batch: v.optional(Hex),
  topics: v.optional(v.record(Handle, v.pipe(v.string(), v.maxLength(200)))),
  pin: v.optional(v.boolean(), false),
  timeout: v.optional(Seconds, 30),
  authorTimeout: v.optional(Seconds, 30),
})
export type Config = v.InferOutput<typeof Config>

export const defaultConfig = (): Config => v.parse(Config, {})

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
    throw new BlogError(locate(CONFIG_FILE, `this is not valid JSON. ${fix}`, line))
  }
  if (typeof data !== 'object' || data === null || Array.isArray(data)) {
    throw new BlogError(`${CONFIG_FILE} must hold an object, such as {"title": "My blog"}.`)
  }
  checkVersion(CONFIG_FILE, data, VERSION)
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

/** Sets some settings and keeps the rest. A file that already says the same is left as it is. */
export function writeConfig(dir: string, changes: Partial<Config>): void {
  const raw = readRaw(dir)
  const given = Object.entries(changes).filter(([, value]) => value !== undefined)
  if (raw && given.every(([key, value]) => JSON.stringify(raw[key]) === JSON.stringify(value))) return
  const data = { version: VERSION, ...raw, ...Object.fromEntries(given) }
  validate(Config, { ...changes }, (why) => new BlogError(`The setting ${why}.`))
  replaceFile(join(dir, CONFIG_FILE), `${JSON.stringify(data, null, 2)}\n`)
}

/** The names of the settings that the file gives itself, in lower case. */
export const givenSettings = (dir: string): string[] =>
  Object.keys(readRaw(dir) ?? {}).map((key) => key.toLowerCase())

export const publicPart = (config: Config): PublicConfig => v.parse(PublicConfig, config)
