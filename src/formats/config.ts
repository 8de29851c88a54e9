/** The blog's settings, as its folder has them. */
import * as v from 'valibot'
import { parseHex } from '../base/hex.js'
import { isLanguage, isTimeZone } from '../post/dates.js'
import { isSafePath } from '../post/names.js'
import { Links, LookConfig } from './look.js'
import { filledLine, Handle, line, list, text } from './parts/schema.js'

export const CONFIG_FILE = 'blog.config.json'
export const CONFIG_VERSION = 1

export const isHttpUrl = (value: string): boolean => /^https?:\/\/[^\s/]/i.test(value) && URL.canParse(value)
/** A URL with a name, a password or a token is not safe to commit. */
export function hasSecret(url: string): boolean {
  const { username, password, search } = new URL(url)
  return username + password + search !== ''
}
export const asFolderUrl = (url: string): string =>
  new URL(url).href.replace(/[?#].*/, '').replace(/\/*$/, '/')
const HttpUrl = text(isHttpUrl, 'a URL that starts with http:// or https://')
export const FolderUrl = v.pipe(HttpUrl, v.transform(asFolderUrl))
const TypedHex = v.pipe(
  text((value) => !!parseHex(value.trim(), 32), '64 hex digits'),
  v.transform((value) => parseHex(value.trim(), 32) as string),
)
export const MAX_FEED_ALIASES = 20
export const FeedAlias = text(
  (value) => value.startsWith('/') && isSafePath(value.replace(/^\/|\/$/g, '')),
  'a path such as /feed/',
)
export const LAYOUTS = ['list', 'magazine'] as const
export type Layout = (typeof LAYOUTS)[number]
const Seconds = v.pipe(v.number(), v.minValue(0.1), v.maxValue(86_400))

/** The settings that shape the site. They are published with it, so that `blog pull` can bring them back. */
export const PublicConfig = v.object({
  title: v.optional(filledLine(200), 'My blog'),
  description: v.optional(line(1000), ''),
  lang: v.optional(text(isLanguage, 'a language code such as en or pt-BR'), 'en'),
  timezone: v.optional(text(isTimeZone, 'a time zone such as Europe/Berlin'), 'UTC'),
  url: v.optional(FolderUrl),
  gateway: v.optional(FolderUrl),
  menu: v.optional(Links, []),
  layout: v.optional(v.picklist(LAYOUTS)),
  remoteImages: v.optional(v.boolean(), false),
  comments: v.optional(v.boolean()),
  rootAliases: v.optional(v.array(Handle), []),
  feedAliases: v.optional(list(FeedAlias, MAX_FEED_ALIASES)),
  ...LookConfig.entries,
})
export type PublicConfig = v.InferOutput<typeof PublicConfig>

export const Config = v.object({
  version: v.optional(v.literal(CONFIG_VERSION)),
  ...PublicConfig.entries,
  address: v.optional(TypedHex),
  alsoFor: v.optional(v.array(TypedHex)),
  bee: v.optional(HttpUrl),
  batch: v.optional(TypedHex),
  host: v.optional(FolderUrl),
  studioUrl: v.optional(FolderUrl),
  live: v.optional(v.boolean()),
  topics: v.optional(v.record(Handle, v.pipe(v.string(), v.maxLength(200)))),
  budget: v.optional(v.pipe(v.number(), v.minValue(0), v.maxValue(1e6))),
  followTemplates: v.optional(v.boolean()),
  pin: v.optional(v.boolean(), false),
  timeout: v.optional(Seconds, 30),
  authorTimeout: v.optional(Seconds, 30),
})
export type Config = v.InferOutput<typeof Config>

export const defaultConfig = (): Config => v.parse(Config, {})

export const publicPart = (config: PublicConfig): PublicConfig => v.parse(PublicConfig, config)
