/** Making the folder a blog, and looking after its keys. */

import { existsSync, readFileSync, rmSync } from 'node:fs'
import { homedir } from 'node:os'
import { join, resolve } from 'node:path'
import * as v from 'valibot'
import { addAuthor } from '../../admin/authors.js'
import { init } from '../../admin/init.js'
import { acceptInvitation } from '../../author/accept-invitation.js'
import { profileOf } from '../../author/look/known-profile.js'
import { mapLimited } from '../../base/concurrency.js'
import { BlogError } from '../../base/errors.js'
import { asFolderUrl, CONFIG_FILE, isHttpUrl } from '../../formats/config.js'
import { parseKeyRing } from '../../formats/disk/key-ring.js'
import { parseKeystore } from '../../formats/disk/keystore.js'
import { Hello, HOST_PREFIX } from '../../formats/host.js'
import { importBlog } from '../../import/import.js'
import { ADMIN, checkAuthorHandle, checkName, handleFor, isHandle } from '../../post/names.js'
import { isFault } from '../../swarm/chunks/errors.js'
import { Signer } from '../../swarm/chunks/signer.js'
import { exportKey, importKey } from '../../upkeep/key-backup.js'
import { NotFoundError, pull } from '../../upkeep/pull.js'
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

export const setup = {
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
}
