import * as v from 'valibot'
import { CONFIG_FILE, defaultConfig, PublicConfig, publicPart } from '../formats/config.js'
import type { HomeState } from '../formats/homepage.js'
import type { SiteSettings } from '../site/model.js'
import type { Blog } from './blog.js'
import { givenSettings } from './config.js'

/** Without the pictures and the font, which need files in the site. look/home-look.ts adds those. */
export function homeSettings({ config }: { config: PublicConfig }, address: string): SiteSettings {
  const { logo: _logo, icon: _icon, image: _image, font: _font, ...settings } = publicPart(config)
  return { ...settings, address, commentsAt: config.comments ? config.url : undefined }
}

/** Leaving `title` out of the config is no reason to call a blog "My blog". */
export function keepPublishedTitle(blog: Blog, { settings }: HomeState): void {
  if (!settings || settings.title === blog.config.title || givenSettings(blog.dir).includes('title')) return
  blog.config = { ...blog.config, title: settings.title }
  blog.reporter.warn(
    `${CONFIG_FILE} has no "title", so the blog keeps "${settings.title}". Add one to change it.`,
  )
}

/** Fills in the settings that the config does not give itself. */
export function adoptSettings(blog: Blog, published: unknown, always: string[] = []): void {
  const parsed = v.safeParse(PublicConfig, published)
  const [given, defaults] = [givenSettings(blog.dir), defaultConfig()]
  const missing = Object.entries(parsed.success ? parsed.output : {}).filter(([key, value]) => {
    const isDefault = JSON.stringify(value) === JSON.stringify(defaults[key as keyof PublicConfig])
    return !given.includes(key.toLowerCase()) && (always.includes(key) || !isDefault)
  })
  blog.saveConfig(Object.fromEntries(missing))
}
