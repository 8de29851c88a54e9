/** Making the folder a blog, and looking after its keys and profiles. */

import { existsSync, readFileSync, rmSync } from 'node:fs'
import { homedir } from 'node:os'
import { join, resolve } from 'node:path'
import * as v from 'valibot'
import { addAuthor } from '../../admin/authors.js'
import { init } from '../../admin/init.js'
import { acceptInvitation } from '../../author/accept-invitation.js'
import { ContentFolder } from '../../author/content/content-folder.js'
import { publishProfile } from '../../author/publish-one.js'
import { mapLimited } from '../../base/concurrency.js'
import { BlogError, unlessFaulty } from '../../base/errors.js'
import { inFile } from '../../folder/files.js'
import { asFolderUrl, CONFIG_FILE, isHttpUrl } from '../../formats/config.js'
import { parseKeyRing } from '../../formats/disk/key-ring.js'
import { parseKeystore } from '../../formats/disk/keystore.js'
import { PROFILE_FILE, Profile } from '../../formats/entry.js'
import { Hello, HOST_PREFIX } from '../../formats/host.js'
import { list } from '../../formats/parts/schema.js'
import { importBlog } from '../../import/import.js'
import { LIMITS } from '../../post/limits.js'
import { ADMIN, checkAuthorHandle, checkName, handleFor, isHandle, PAGES } from '../../post/names.js'
import { asAddress } from '../../post/render/web-addresses.js'
import { editField, fieldAs } from '../../post/source/edit-field.js'
import { FrontMatter, splitFrontMatter } from '../../post/source/front-matter.js'
import { splice } from '../../post/source/splice.js'
import { decodeText, shorten } from '../../post/text.js'
import { isFault } from '../../swarm/chunks/errors.js'
import { Signer } from '../../swarm/chunks/signer.js'
import { exportKey, importKey, keyNames } from '../../upkeep/key-backup.js'
import { NotFoundError, pull } from '../../upkeep/pull.js'
import { bytesAt, overwrite } from '../desk/files/disk.js'
import { profileOf } from '../desk/previews.js'
import { call, followUp, Given, type Studio } from './call.js'

const MIN_PASSWORD = 8
const KEY_FILE_BYTES = 2_000_000

function requireEmpty({ desk }: Studio): void {
  if (desk.blog.existed) throw new BlogError('This folder is a blog already.')
}

/** A blog's own address leads to its host. Anything else is taken for a Bee node. */
async function hostAt(url: string): Promise<Hello | undefined> {
  const answer = await fetch(`${asFolderUrl(url)}${HOST_PREFIX}hello`, {
    redirect: 'manual',
    signal: AbortSignal.timeout(10_000),
  }).catch(() => undefined)
  const parsed = v.safeParse(Hello, await answer?.json().catch(() => undefined))
  return parsed.success ? parsed.output : undefined
}

/** As a person gives one: perhaps in quotes, or from their home. */
const typedPath = ({ desk }: Studio, path: string) =>
  resolve(
    desk.dir,
    path
      .trim()
      .replace(/^(["'])(.*)\1$/, '$2')
      .replace(/^~(?=[/\\]|$)/, homedir()),
  )

function profileText(folder: ContentFolder): string {
  const bytes = bytesAt(folder, PROFILE_FILE)
  return bytes ? inFile(folder.shown(PROFILE_FILE), () => decodeText(bytes).text) : ''
}

function checkProfile(profile: { name: string; bio: string; links: string[] }): void {
  const [issue] = v.safeParse(v.pick(Profile, ['name', 'bio', 'links']), profile).issues ?? []
  if (!issue) return
  const field = issue.path?.[0]?.key
  if (field === 'name') throw new BlogError(`Give a name of up to ${LIMITS.name} characters.`)
  if (field === 'bio') throw new BlogError('The text under "About you" is too long. Shorten it.')
  throw new BlogError(
    `"${shorten(String(issue.input), 80)}" cannot be a link. Give an address such as https://example.com.`,
  )
}

export const setup = {
  overview: call({}, async ({ desk, previews }) => {
    const { blog, handles } = desk
    const { title, timezone, lang } = blog.config
    const names = await mapLimited(handles, 4, async (handle) =>
      handle === PAGES ? 'Standalone pages' : (await profileOf(new ContentFolder(blog, handle))).name,
    )
    return {
      dir: desk.dir,
      isBlog: blog.existed,
      isAdmin: blog.existed && blog.keys.has(ADMIN),
      isLive: blog.node !== undefined,
      host: blog.host,
      title,
      timezone,
      lang,
      url: blog.existed ? previews.blogUrl() : undefined,
      writers: handles.map((handle, i) => ({ handle, name: names[i] ?? handle })),
      keys: (blog.existed ? keyNames(blog) : []).map((name) => ({
        name,
        isBackedUp: unlessFaulty(() => blog.keys.isBackedUp(name)) ?? true,
      })),
    }
  }),

  start: call(
    { title: Given, name: Given, handle: Given },
    async (studio, { title, name, handle: wanted }) => {
      requireEmpty(studio)
      const [firstName = ''] = (checkName(name) as string).split(' ')
      const handle = wanted.trim() || handleFor(firstName)
      checkAuthorHandle(handle)
      await studio.use((blog) => init(blog, { title }))
      await studio.use((blog) => addAuthor(blog, { handle, name }))
      return { problems: await followUp(studio) }
    },
  ),

  join: call({ link: Given, name: Given }, async ({ use }, { link, name }) => {
    const { handle, problems } = await use((blog) =>
      acceptInvitation(blog, link, { name: name.trim() || undefined }),
    )
    return { handle, problems }
  }),

  /** A backup of one key does not say whose it is, and needs the `name`. */
  restore: call(
    {
      name: v.optional(Given, ''),
      keystore: v.pipe(v.string(), v.maxLength(KEY_FILE_BYTES)),
      password: Given,
      url: v.optional(Given, ''),
    },
    async (studio, { name, keystore, password, url: given }) => {
      requireEmpty(studio)
      const ring = parseKeyRing(keystore.replace(/^\uFEFF/, ''))
      if (!ring && !parseKeystore(keystore) && !Signer.fromHex(keystore))
        throw new BlogError('That file is not a backup. Choose the one that you downloaded under Backup.')
      const url = given || ring?.from || ''
      if (!isHttpUrl(url))
        throw new BlogError('That is not an address. Give one such as https://blog.example.')
      const names = ring?.keys.map((key) => key.name) ?? [name]
      const hello = names.includes(ADMIN) ? undefined : await hostAt(url)
      const node = { bee: hello ? undefined : url }
      const added = names.filter((each) => isHandle(each) && !studio.desk.blog.keys.has(each))
      const only = ring ? undefined : name || undefined
      try {
        await studio.use((blog) => importKey(blog, only, Buffer.from(keystore), async () => password), node)
        if (hello) studio.desk.blog.saveConfig({ host: url, address: hello.blog })
        const { posts, problems } = await studio.use((blog) => pull(blog, only), node)
        return { posts, problems }
      } catch (error) {
        // So that a wrong name or address can be corrected. The keys are still in their backup.
        for (const path of [CONFIG_FILE, ...added.map((each) => `.blog/keys/${each}.key`)])
          rmSync(join(studio.desk.dir, path), { force: true })
        // It may be an invited author's host that is down, and she knows of no node.
        if (isFault(error, 'unreachable') && !hello && !names.includes(ADMIN))
          throw new BlogError(`No blog answers at ${url}. Check the address, or try again later.`)
        if (error instanceof NotFoundError)
          throw new BlogError(
            `Nothing of this backup's is at ${url}. Check the address${ring ? '' : ' and the handle'}.`,
          )
        throw error
      }
    },
  ),

  /** `media` is a folder with the old blog's files. From the old `url` it fetches those that are not at hand. */
  import: call(
    { path: Given, name: Given, media: v.optional(Given, ''), url: v.optional(Given, '') },
    async (studio, { path, name, media, url }) => {
      requireEmpty(studio)
      const options = {
        name: name.trim() || undefined,
        media: media.trim() ? typedPath(studio, media) : undefined,
        ...(url && { url, download: true }),
      }
      if (options.media && !existsSync(options.media))
        throw new BlogError(`There is no folder ${options.media}.`)
      if (url && !isHttpUrl(url))
        throw new BlogError('That is not an address. Give one such as https://old.example.')
      const { posts, pages, drafts, authors, problems } = await studio.use((blog) =>
        importBlog(blog, typedPath(studio, path), options),
      )
      const profiles = await mapLimited(authors, 4, (handle) => profileOf(studio.desk.folderOf(handle)))
      return { posts, pages, drafts, bylines: profiles.map((each) => each.name), problems }
    },
  ),

  /** The page gets keys only under the password: all of them in one file, or with a `name` that one. */
  backup: call({ name: v.optional(Given), password: Given }, ({ use }, { name, password }) => {
    if (password.length < MIN_PASSWORD)
      throw new BlogError(`Choose a password of at least ${MIN_PASSWORD} characters.`)
    return use(async (blog) => {
      const file = join(blog.scratchDir(), 'key.json')
      await exportKey(blog, name, file, async () => password)
      return { keystore: readFileSync(file, 'utf8') }
    })
  }),

  profile: call({ handle: Given }, async ({ desk }, { handle }) => {
    const folder = desk.folderFor(handle, PROFILE_FILE)
    const { fields, split } = inFile(folder.shown(PROFILE_FILE), () => new FrontMatter(profileText(folder)))
    return {
      name: fieldAs(fields, 'name', '') ?? (await profileOf(folder)).name,
      bio: split.body.trim() || (fieldAs(fields, 'bio', '') ?? ''),
      links: fieldAs(fields, 'links', [] as string[]) ?? [],
      avatar: fieldAs(fields, 'avatar', '') ?? '',
    }
  }),

  /** A profile has no draft, so it is saved only as it is published. */
  publishProfile: call(
    { handle: Given, name: Given, bio: Given, links: list(Given, 20), avatar: Given },
    async (studio, { handle, bio, ...fields }) => {
      const folder = studio.desk.folderFor(handle, PROFILE_FILE)
      fields.links = fields.links.map(asAddress)
      checkProfile({ ...fields, bio })
      const text = Object.entries(fields).reduce(
        (edited, [key, value]) => editField(edited, key, value),
        profileText(folder),
      )
      const { bodyStart, body } = splitFrontMatter(text)
      const whole = body.trim() === bio.trim() ? text : `${text.slice(0, bodyStart)}\n${bio.trim()}\n`
      overwrite(folder, PROFILE_FILE, splice(bytesAt(folder, PROFILE_FILE) ?? Buffer.alloc(0), whole))
      const { problems } = await studio.use((blog) => publishProfile(blog, handle))
      return { problems: [...problems, ...(await followUp(studio))] }
    },
  ),
}
