/** The admin's Settings page. */

import { join } from 'node:path'
import * as v from 'valibot'
import { BlogError } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import { replaceFile } from '../../folder/files.js'
import { drawIcon } from '../../folder/look/drawing.js'
import { originalsFor, unreadable } from '../../folder/look/home-look.js'
import { checkedOriginal, markOf } from '../../folder/look/originals.js'
import { adminFeeds } from '../../folder/own-feeds.js'
import { PublicConfig, publicPart } from '../../formats/config.js'
import { isPicturePath, PICTURES, picturePaths } from '../../formats/look.js'
import { list } from '../../formats/parts/schema.js'
import { extensionOf } from '../../post/content-types.js'
import { withScheme } from '../../post/render/web-addresses.js'
import { FeedLog } from '../../swarm/feeds/feed-log.js'
import type { Desk } from '../desk/desk.js'
import { call, followUp, Given } from './call.js'
import { frontPageWith } from './front-page.js'

const Links = v.pipe(
  list(v.object({ title: Given, url: Given }), 100),
  v.transform((links) => links.map((link) => ({ ...link, url: withScheme(link.url) }))),
)
const Optional = v.optional(Given)

/** An empty value removes a setting, and one that is left out stays. */
const Wanted = {
  title: Given,
  description: Given,
  lang: Given,
  timezone: Given,
  url: v.pipe(
    Given,
    v.transform((url) => withScheme(url)),
  ),
  remoteImages: v.boolean(),
  comments: v.optional(v.boolean()),
  menu: Links,
  hideFromMenu: v.optional(list(Given, 20)),
  layout: Optional,
  accent: Optional,
  font: Optional,
  logo: Optional,
  icon: Optional,
  image: Optional,
  footer: Optional,
  footerLinks: v.optional(Links),
}

const SETTING_FAULTS: Record<string, string> = {
  title: "The blog's name is empty or too long.",
  description: 'The description is too long. Shorten it.',
  lang: 'That is no language code. Give one such as en, de or pt-BR.',
  timezone: 'That is no time zone. Choose one from the list, such as Europe/Berlin.',
  url: 'The public address must be one on the web, such as https://example.com.',
  accent: 'That is no colour. Choose one, or write it as in #1f6feb.',
  footer: "The footer's text is too long. Shorten it.",
}

/** The config's own check would name its keys. */
function faultOf({ path, message }: v.BaseIssue<unknown>): string {
  const [name, item, part] = path?.map(({ key }) => key) ?? []
  if (name !== 'menu' && name !== 'footerLinks')
    return SETTING_FAULTS[String(name)] ?? `The ${name} ${message}.`
  const [thing, place] = name === 'menu' ? ['Item', 'menu'] : ['Link', 'footer']
  if (item === undefined) return `The ${place} has too many links. Remove some.`
  const need = part === 'title' ? 'a short name' : 'an address, such as about/ or https://example.com'
  return `${thing} ${Number(item) + 1} of the ${place} needs ${need}.`
}

function configWith(blog: Blog, wanted: object): PublicConfig {
  const isGiven = ([, value]: [string, unknown]) => value !== '' && JSON.stringify(value) !== '[]'
  const changes = Object.fromEntries(Object.entries(wanted).filter(([, value]) => value !== undefined))
  const all = Object.entries({ ...publicPart(blog.config), ...changes })
  const parsed = v.safeParse(PublicConfig, Object.fromEntries(all.filter(isGiven)))
  if (!parsed.success) throw new BlogError(faultOf(parsed.issues[0]))
  return parsed.output
}

/** Pictures that have been chosen, by the paths that they get once the settings are saved. */
const chosen = new WeakMap<Desk, Map<string, Buffer>>()

function unsavedIn(desk: Desk): Map<string, Buffer> {
  if (!chosen.has(desk)) chosen.set(desk, new Map())
  return chosen.get(desk) as Map<string, Buffer>
}

const picturesFor = (desk: Desk, config: PublicConfig) => {
  const { blog } = desk
  const root = new FeedLog(blog.store, adminFeeds(blog).home).head()?.root
  return originalsFor(blog, config, { source: blog.swarm(), root }, unsavedIn(desk))
}

export const settings = {
  settings: call({}, ({ desk }) => publicPart(desk.blog.config)),

  /** Returns the value for the setting `key`. Nothing is written yet. */
  choosePicture: call(
    { key: v.picklist(PICTURES), name: Given, base64: v.string() },
    async ({ desk }, { key, name, base64 }) => {
      adminFeeds(desk.blog)
      const bytes = checkedOriginal(name, Buffer.from(base64, 'base64'))
      const path = `look/${key}-${markOf(bytes).slice(0, 8)}.${extensionOf(name)}`
      if (!isPicturePath(path))
        throw new BlogError(`${name} is not a PNG, JPEG, WebP or SVG file. Choose one that is.`)
      await drawIcon(bytes, 16).catch(unreadable(name))
      unsavedIn(desk).set(path, bytes)
      return path
    },
  ),

  /** A small copy, as a data URL. */
  settingPicture: call({ key: v.picklist(PICTURES), path: Given }, async ({ desk }, { key, path }) => {
    const config = configWith(desk.blog, { logo: '', icon: '', image: '', [key]: path })
    const [bytes] = (await picturesFor(desk, config)).values()
    const small = bytes && (await drawIcon(bytes, 160).catch(unreadable(path)))
    return small && `data:image/png;base64,${small.toString('base64')}`
  }),

  previewSettings: call(Wanted, async ({ desk, previews }, wanted) =>
    previews.show(await frontPageWith(desk.blog, configWith(desk.blog, wanted), unsavedIn(desk)), ''),
  ),

  saveSettings: call(Wanted, async (studio, wanted) => {
    const { blog } = studio.desk
    const [config, unsaved] = [configWith(blog, wanted), unsavedIn(studio.desk)]
    // A picture that is missing would stop every later build, so it stops the saving.
    await picturesFor(studio.desk, config)
    for (const path of picturePaths(config)) {
      const bytes = unsaved.get(path)
      if (bytes) replaceFile(join(blog.dir, path), bytes)
    }
    const isSame = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b)
    const keys = Object.keys(Wanted) as (keyof PublicConfig)[]
    const changed = keys.filter((key) => !isSame(config[key], blog.config[key]))
    blog.saveConfig(
      Object.fromEntries(changed.map((key) => [key, config[key] === '' ? null : (config[key] ?? null)])),
    )
    return { problems: await followUp(studio) }
  }),
}
