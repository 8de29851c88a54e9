/*
 * The admin may work on several machines, each with its own config and templates. A folder notes the settings and theme
 * that the homepage had when it last built or pulled it. What has changed on the homepage since, and not here, was
 * changed on another machine, and is written into this folder before it builds the next one.
 */

import { rmSync } from 'node:fs'
import { join } from 'node:path'
import * as v from 'valibot'
import { THEIRS } from '../author/sync/restore.js'
import type { Blog } from '../folder/blog.js'
import { givenSettings } from '../folder/config.js'
import { replaceFile } from '../folder/files.js'
import { readIdentity, saveIdentity } from '../folder/identity.js'
import { type Originals, publishedOriginals } from '../folder/look/originals.js'
import { adminFeeds } from '../folder/own-feeds.js'
import type { Session } from '../folder/session.js'
import { THEME_DIR } from '../folder/site-edit.js'
import { isThemeFile, loadTheme } from '../folder/theme-files.js'
import { CONFIG_FILE, PublicConfig, publicPart } from '../formats/config.js'
import type { Look } from '../formats/disk/identity.js'
import { readHomeState } from '../formats/homepage.js'
import { picturePaths } from '../formats/look.js'
import { LIMITS } from '../post/limits.js'
import { digest } from '../post/names.js'
import type { Address, ChunkSource } from '../swarm/chunks/chunk.js'
import { unlessLost } from '../swarm/chunks/errors.js'
import { readFile } from '../swarm/chunks/file-reader.js'
import { predecessorOf } from '../swarm/feeds/versions.js'
import { Manifest } from '../swarm/manifests/manifest.js'
import { marksOf, ownPictures, takePictures } from './follow-pictures.js'

/** Templates run on the machine that builds the pages. The rest of a theme is only text to it. */
const isCode = (name: string) => name.endsWith('.eta')
const isSame = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b)

const hashed = (files: ReadonlyMap<string, string>) =>
  Object.fromEntries([...files].map(([name, text]) => [name, digest(text.replaceAll('\r\n', '\n'), 32)]))

export async function publishedTheme(source: ChunkSource, root?: Address): Promise<Map<string, string>> {
  const files = new Map<string, string>()
  for await (const [path, { ref }] of new Manifest(source, root).entries(THEME_DIR)) {
    const name = path.slice(THEME_DIR.length)
    if (isThemeFile(name)) files.set(name, String(await readFile(source, ref, LIMITS.sourceBytes)))
  }
  return files
}

/** `undefined` if it cannot be read, or has settings that this machine cannot use. */
export async function publishedLook(source: ChunkSource, root?: Address) {
  const state = await readHomeState(source, root).catch(unlessLost)
  const settings = v.safeParse(PublicConfig, state?.settings)
  const files = settings.success ? await publishedTheme(source, root).catch(unlessLost) : undefined
  if (!settings.success || !files) return undefined
  const pictures = await publishedOriginals(source, root, picturePaths(settings.output)).catch(unlessLost)
  if (!pictures) return undefined
  const look = {
    build: state?.build,
    settings: settings.output,
    theme: hashed(files),
    pictures: marksOf(pictures),
  }
  return { files, pictures, look }
}

const ownLook = (blog: Blog): Look => ({
  settings: publicPart(blog.config),
  theme: hashed(loadTheme(blog.dir).own),
})

/** The names whose value the homepage has changed, and this folder does not have. `isOurs` if it has changed it too. */
const changedThere = (
  base: Record<string, unknown>,
  ours: Record<string, unknown>,
  theirs: Record<string, unknown>,
) =>
  Object.keys({ ...base, ...theirs })
    .filter((name) => !isSame(theirs[name], base[name]) && !isSame(theirs[name], ours[name]))
    .map((name) => ({ name, isOurs: !isSame(ours[name], base[name]) }))

/** `build` is the published homepage's fingerprint. With `takesCode`, templates are taken too. */
export async function followLook(
  session: Session,
  build?: string,
  takesCode = session.blog.config.followTemplates,
): Promise<void> {
  const { blog, swarm } = session
  const { home } = adminFeeds(blog)
  const [head, displaced] = [await session.head(home), session.displaced(home)]
  const base = displaced ? (await publishedLook(swarm, displaced.base))?.look : readIdentity(blog).look
  if (!head || !base) return
  const bid = displaced?.isBid && (await publishedLook(swarm, displaced.ours))
  if (bid) return takeOver(blog, base, bid, takesCode)
  if (base.build === build) return
  // A rollback repeats an old version, and is no wish for its settings.
  const followed = await predecessorOf(swarm, head.root).catch(unlessLost)
  const theirs = followed?.index === head.index - 1 ? await publishedLook(swarm, head.root) : undefined
  if (theirs) takeOver(blog, base, theirs, takesCode)
}

/** Writes into the folder what has changed from `base` to `theirs`. */
function takeOver(
  blog: Blog,
  base: Look,
  theirs: { files: Map<string, string>; pictures: Originals; look: Look },
  takesCode?: boolean,
): void {
  const { reporter } = blog
  const [ours, taken] = [ownLook(blog), [] as string[]]

  const settings: Record<string, unknown> = theirs.look.settings
  for (const { name, isOurs } of changedThere(base.settings, ours.settings, settings)) {
    if (isOurs && givenSettings(blog.dir).includes(name.toLowerCase())) {
      reporter.warn(
        `"${name}" was changed both here and on another machine, to ${JSON.stringify(settings[name] ?? '')}. The one in ${CONFIG_FILE} here stays.`,
      )
      continue
    }
    blog.saveConfig({ [name]: settings[name] ?? null })
    taken.push(`"${name}"`)
  }
  for (const { name, isOurs } of changedThere(base.theme, ours.theme, theirs.look.theme)) {
    const [path, text] = [`templates/${name}`, theirs.files.get(name)]
    if (!isOurs && (takesCode || !isCode(name))) {
      if (text === undefined) rmSync(join(blog.dir, path), { force: true })
      else replaceFile(join(blog.dir, path), text)
      taken.push(path)
      continue
    }
    if (text !== undefined) replaceFile(join(blog.dir, path + THEIRS), text)
    const why = isOurs
      ? 'and here too'
      : `and runs as code, which is taken only with "followTemplates": true in ${CONFIG_FILE}`
    reporter.warn(
      `${path} was changed on another machine, ${why}. This folder's stays${text === undefined ? '' : `, and the other is in ${path}${THEIRS}`}.`,
    )
  }
  taken.push(...takePictures(blog, theirs.pictures, base.pictures))
  if (taken.length > 0) reporter.info(`Took over what another machine has published: ${taken.join(', ')}.`)
  saveIdentity(blog, { look: theirs.look, isShared: true })
}

/** After this folder has built the homepage. */
export function noteLook(blog: Blog, build: string): void {
  const { look: before, isShared } = readIdentity(blog)
  if (before?.build === build) return
  const look = { ...ownLook(blog), pictures: marksOf(ownPictures(blog)), build }
  const code = Object.keys({ ...before?.theme, ...look.theme }).filter(
    (name) => isCode(name) && before?.theme[name] !== look.theme[name],
  )
  if (isShared && code.length > 0 && !blog.config.followTemplates)
    blog.reporter.warn(
      `A host on another machine goes back to its own templates/${code[0]}, since that is code. Copy it there, or set "followTemplates": true in its ${CONFIG_FILE}.`,
    )
  saveIdentity(blog, { look })
}
