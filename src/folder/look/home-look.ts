/** The homepage's settings with all of its look, and the files that the look needs in the site. */

import { BlogError, messageOf } from '../../base/errors.js'
import { CONFIG_FILE, type PublicConfig } from '../../formats/config.js'
import { PICTURES, picturePaths } from '../../formats/look.js'
import { contentTypeOf } from '../../post/content-types.js'
import { ADMIN } from '../../post/names.js'
import type { SiteSettings } from '../../site/model.js'
import { faviconPath } from '../../site/paths.js'
import type { Address, ChunkSource } from '../../swarm/chunks/chunk.js'
import { unlessLost } from '../../swarm/chunks/errors.js'
import type { Website } from '../../swarm/manifests/website.js'
import type { Blog } from '../blog.js'
import type { SiteDesign } from '../site-edit.js'
import { homeSettings } from '../site-settings.js'
import { drawIcon, drawLogo, drawShareImage } from './drawing.js'
import { faviconOf, plainFavicon } from './favicon.js'
import { fontFor } from './fonts.js'
import { markOf, type Originals, publishedOriginals, publishOriginals, readOriginal } from './originals.js'

const LOOK_DIR = 'look/'
const ICON_SIZE = 192

type Published = { source: ChunkSource; root?: Address }

/** A host builds the homepage again and again, with the same logo. */
let lastLogo: { mark: string; drawn: Awaited<ReturnType<typeof drawLogo>> } | undefined

export const unreadable = (name: string) => (error: unknown) =>
  Promise.reject(
    new BlogError(
      `${name} cannot be read as a picture (${messageOf(error).split('\n')[0]}). Save it anew as PNG, JPEG or SVG.`,
    ),
  )

/** A folder that lacks a picture, as a build machine's or an author's may, uses that of the homepage at `root`. */
export async function originalsFor(
  blog: Blog,
  config: PublicConfig,
  published: Published,
  unsaved?: Originals,
): Promise<Originals> {
  const originals = new Map<string, Buffer>()
  for (const path of picturePaths(config)) {
    const bytes =
      unsaved?.get(path) ??
      readOriginal(blog.dir, path) ??
      (await publishedOriginals(published.source, published.root, [path]).catch(unlessLost))?.get(path)
    if (bytes) originals.set(path, bytes)
    else if (blog.keys.has(ADMIN))
      throw new BlogError(
        `${CONFIG_FILE}: "${PICTURES.find((key) => config[key] === path)}" is ${path}, and the blog's folder has no such file. Put it there, or correct the path.`,
      )
  }
  return originals
}

async function designOf(
  config: PublicConfig,
  settings: SiteSettings,
  originals: Originals,
): Promise<SiteDesign> {
  const drawings = new Map<string, () => Promise<Buffer>>()
  const original = (path = '') => {
    const bytes = originals.get(path)
    return bytes && { bytes, mark: markOf(bytes), refuse: unreadable(path) }
  }
  const [icon, image] = [original(config.icon ?? config.logo), original(config.image)]
  const logo = original(config.logo ?? config.icon)
  if (logo) {
    if (lastLogo?.mark !== logo.mark)
      lastLogo = { mark: logo.mark, drawn: await drawLogo(logo.bytes).catch(logo.refuse) }
    const { bytes, isWordmark, ...shape } = lastLogo.drawn
    settings.logo = {
      path: `${LOOK_DIR}logo-${logo.mark}.webp`,
      ...shape,
      isWordmark: isWordmark && !!config.logo,
    }
    drawings.set(settings.logo.path, async () => bytes)
  }
  if (icon) {
    settings.icon = `${LOOK_DIR}icon-${icon.mark}.png`
    drawings.set(settings.icon, () => drawIcon(icon.bytes, ICON_SIZE).catch(icon.refuse))
  }
  drawings.set(faviconPath(settings), async () =>
    icon ? faviconOf((size) => drawIcon(icon.bytes, size)).catch(icon.refuse) : plainFavicon(config.accent),
  )
  if (image) {
    settings.image = `${LOOK_DIR}share-${image.mark}.jpg`
    drawings.set(settings.image, () => drawShareImage(image.bytes).catch(image.refuse))
  }
  const font =
    config.font && config.font !== 'system' ? fontFor(config.font, config.lang, LOOK_DIR) : undefined
  settings.typeface = font?.typeface

  async function writeFiles(site: Website): Promise<void> {
    for (const [path, draw] of drawings) site.write(path, await draw(), contentTypeOf(path))
    for (const { path, bytes, type } of font?.files() ?? []) site.write(path, bytes, type)
    publishOriginals(site, originals)
  }
  return { settings, writeFiles, sources: originals.size > 0 ? [...originals.keys()] : undefined }
}

/** `root` is the published homepage. */
export const homeDesign = async (
  blog: Blog,
  address: Address,
  source: ChunkSource,
  root?: Address,
  changes?: Partial<SiteSettings>,
) =>
  designOf(
    blog.config,
    { ...homeSettings(blog, address), ...changes },
    await originalsFor(blog, blog.config, { source, root }),
  )

/** Without the share image, which no page shows, and which is the slowest to make. */
export async function previewDesign(
  blog: Blog,
  config: PublicConfig,
  address: Address,
  published: Published,
  unsaved?: Originals,
): Promise<SiteDesign> {
  const shown = { ...config, image: undefined }
  return designOf(
    shown,
    homeSettings({ config: shown }, address),
    await originalsFor(blog, shown, published, unsaved),
  )
}
