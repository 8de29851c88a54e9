/** How a device comes by a writer's key: she joins with a link, or signs in with her recovery code. */

import * as v from 'valibot'
import { acceptInvitation } from '../../author/accept-invitation.js'
import { settleIn, whoIs } from '../../author/sign-in.js'
import { BlogError } from '../../base/errors.js'
import { storage } from '../../base/storage.browser.js'
import { type Blog, withBlog } from '../../folder/blog.js'
import { HostRefusal } from '../../folder/hosted/host-fetch.js'
import { PublicConfig } from '../../formats/config.js'
import { parseRecoveryCode } from '../../formats/disk/recovery-code.js'
import { HOST_PREFIX, parseInvitation } from '../../formats/host.js'
import type { Whoami } from '../../formats/locker.js'
import { Signer } from '../../swarm/chunks/signer.js'
import { FOLDER } from './marks.js'

/** Without the blog's title, which the config has. */
type Stored = { state: 'out' } | { state: 'unkept' | 'in'; handle: string }

const standings = storage.table<Stored>('standing')
/** A join that has begun. The host may have admitted her key, which uses the link up. */
const joining = storage.table<{ link: string; name: string }>('joining')

export const standing = (): Stored => standings.get('now') ?? { state: 'out' }

async function stand(now: Stored): Promise<Stored> {
  standings.set('now', now)
  joining.clear()
  await storage.save()
  return now
}

/** Whatever address the link had, this page can talk only to its own host. */
export async function join(host: string, given: { link: string; name: string }): Promise<Stored> {
  const link = `${host}${HOST_PREFIX}join${/(?:#|%23).*/s.exec(given.link)?.[0] ?? ''}`
  const [{ handle }, before] = [parseInvitation(link), standing()]
  if (before.state !== 'out' && before.handle === handle) return before
  if (before.state !== 'out')
    throw new BlogError(
      `This invitation is for "${handle}", and "${before.handle}" is signed in here. Sign out first, or open it in another browser.`,
    )
  const work = withBlog(
    FOLDER,
    async (blog) => {
      if (!blog.keys.has(handle)) blog.keys.add(`${handle}.invited`, Signer.generate())
      joining.set('now', { link, name: given.name })
      await storage.save()
      await acceptInvitation(blog, link, { name: given.name })
    },
    'create',
  )
  await work.catch((error) => {
    if (error instanceof HostRefusal && error.status === 403) joining.clear()
    throw error
  })
  return stand({ state: 'unkept', handle })
}

/** If that fails, she is asked for her name or her code as before. */
export async function resumeJoining(host: string): Promise<void> {
  const begun = joining.get('now')
  if (begun) await join(host, begun).catch(() => {})
}

/** A browser has no settings of its own, so all her devices agree on what a date means. */
export function followSettings(blog: Blog, { settings }: Whoami): void {
  const parsed = v.safeParse(PublicConfig, settings)
  if (!parsed.success) return
  const shared = ({ title, lang, timezone, url, remoteImages }: PublicConfig) => ({
    title,
    lang,
    timezone,
    url: url ?? null,
    remoteImages,
  })
  if (JSON.stringify(shared(parsed.output)) !== JSON.stringify(shared(blog.config)))
    blog.saveConfig(shared(parsed.output))
}

export async function signIn(host: string, code: string): Promise<Stored> {
  const [key, before] = [parseRecoveryCode(code), standing()]
  const work = withBlog(
    FOLDER,
    async (blog) => {
      if (before.state !== 'out' && blog.keys.find(before.handle)?.owner === key.owner) return before
      if (before.state !== 'out') throw new BlogError(`"${before.handle}" is signed in here. Sign out first.`)
      const known = await whoIs(blog, key, host)
      // Left by a join that was never finished.
      for (const name of blog.keys.names()) blog.keys.rename(name, `${name}.invited`)
      blog.keys.add(known.handle, key)
      settleIn(blog, known)
      followSettings(blog, known)
      return { handle: known.handle }
    },
    'create',
  )
  return stand({ ...(await work), state: 'in' })
}

export async function codeKept(): Promise<Stored> {
  const before = standing()
  return before.state === 'out' ? before : stand({ ...before, state: 'in' })
}
