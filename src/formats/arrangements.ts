/*
 * What the admin has arranged with authors, and is nobody else's business: invitations, quotas, and whose feeds the
 * blog's batch keeps. Each of the admin's folders has a copy, and the index feed has a sealed one. Any two copies
 * merge to the same result in either order, so a laptop and a server need not take turns.
 */

import * as v from 'valibot'
import { checkVersion } from '../base/errors.js'
import { LIMITS } from '../post/limits.js'
import type { Address, ChunkSource } from '../swarm/chunks/chunk.js'
import { invalid } from '../swarm/chunks/errors.js'
import { readFile } from '../swarm/chunks/file-reader.js'
import type { Signer } from '../swarm/chunks/signer.js'
import { Manifest } from '../swarm/manifests/manifest.js'
import type { Website } from '../swarm/manifests/website.js'
import { ROLES } from './author-list.js'
import { count, Handle, hexOf, validate } from './parts/schema.js'
import { seal, unseal } from './parts/sealed.js'

export const ARRANGEMENTS_VERSION = 1
export const ARRANGEMENTS_FILE = '.blog/arrangements.json'
export const USAGE_FILE = '.blog/usage.json'
export const SPENDING_FILE = '.blog/spending.json'
/** The sealed copy has this version once the index feed has roles or approvals, which an earlier release would drop. */
const WITH_INBOX_VERSION = 2
const SEALED_FILE = 'arrangements.bin'
const PURPOSE = 'arrangements'

const Count = count(Number.MAX_SAFE_INTEGER)
const Mark = v.optional(v.literal(true))
const version = v.literal(ARRANGEMENTS_VERSION)

const Invite = v.object({
  /** The SHA-256 of its token. */
  hash: hexOf(32),
  handle: Handle,
  /** In milliseconds since 1970. */
  made: Count,
  expires: v.string(),
  /** It may take the handle from the key that has it. With `fresh`, that key's posts leave the blog. */
  replace: Mark,
  fresh: Mark,
  /** What the token says. A later choice in `roles` counts instead. */
  role: v.optional(v.picklist(ROLES)),
  revoked: Mark,
  /** The key that has used it. */
  owner: v.optional(hexOf(20)),
  admitted: Mark,
})
export type Invite = v.InferOutput<typeof Invite>

/** Of two for one handle, the one with the later `at` counts. */
const choices = <T extends v.GenericSchema>(value: T) =>
  v.array(v.object({ handle: Handle, value, at: Count }))
export type Choice<T> = { handle: string; value: T; at: number }

export const Arrangements = v.object({
  version,
  invitations: v.array(Invite),
  /** In bytes. */
  quotas: choices(Count),
  kept: choices(v.boolean()),
  /** For those who are invited, and have yet to join. */
  roles: v.optional(choices(v.picklist(ROLES))),
})
export type Arrangements = v.InferOutput<typeof Arrangements>

export const noArrangements = (): Arrangements => ({
  version: ARRANGEMENTS_VERSION,
  invitations: [],
  quotas: [],
  kept: [],
})

export const chosen = <T>(all: Choice<T>[], handle: string): T | undefined =>
  all.find((each) => each.handle === handle)?.value

/** The choice outranks the earlier one even if this machine's clock is behind. */
export function choose<T>(all: Choice<T>[], handle: string, value: T, now: number): void {
  const earlier = all.find((each) => each.handle === handle)
  if (earlier?.value !== value) all.push({ handle, value, at: Math.max(now, (earlier?.at ?? -1) + 1) })
}

function united<T>(all: T[], keyOf: (item: T) => string, both: (a: T, b: T) => T): T[] {
  const byKey = new Map<string, T>()
  for (const item of all) byKey.set(keyOf(item), both(byKey.get(keyOf(item)) ?? item, item))
  return [...byKey].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, item]) => item)
}

const latest = <T>(all: Choice<T>[]) =>
  united(
    all,
    ({ handle }) => handle,
    (a, b) => (a.at > b.at || (a.at === b.at && a.value > b.value) ? a : b),
  )

/** What has happened to an invitation on either machine has happened. */
const bothInvites = (a: Invite, b: Invite): Invite => ({
  ...a,
  revoked: a.revoked ?? b.revoked,
  owner: [a.owner ?? [], b.owner ?? []].flat().sort()[0],
  admitted: a.admitted ?? b.admitted,
})

/** In one form, so that equal arrangements have equal JSON. */
export const merged = (...copies: Arrangements[]): Arrangements =>
  v.parse(Arrangements, {
    version: ARRANGEMENTS_VERSION,
    invitations: united(
      copies.flatMap(({ invitations }) => invitations),
      ({ hash }) => hash,
      bothInvites,
    ),
    quotas: latest(copies.flatMap(({ quotas }) => quotas)),
    kept: latest(copies.flatMap(({ kept }) => kept)),
    roles: copies.some(({ roles }) => roles) ? latest(copies.flatMap(({ roles = [] }) => roles)) : undefined,
  })

/** From a version of the index feed. */
export async function readSealed(
  source: ChunkSource,
  root: Address | undefined,
  admin: Signer,
): Promise<Arrangements> {
  const entry = await new Manifest(source, root).get(SEALED_FILE)
  if (!entry) return noArrangements()
  const data = unseal(admin, PURPOSE, await readFile(source, entry.ref, LIMITS.jsonBytes))
  checkVersion(SEALED_FILE, data, WITH_INBOX_VERSION)
  return validate(Arrangements, data && { ...data, version: ARRANGEMENTS_VERSION }, (why) =>
    invalid(`${SEALED_FILE}: ${why}`),
  )
}

export function writeSealed(
  site: Website,
  arrangements: Arrangements,
  admin: Signer,
  usesInbox: boolean,
): void {
  const sealed = usesInbox ? { ...arrangements, version: WITH_INBOX_VERSION } : arrangements
  if (JSON.stringify(sealed) === JSON.stringify(noArrangements())) site.remove(SEALED_FILE)
  else site.write(SEALED_FILE, seal(admin, PURPOSE, sealed), 'application/octet-stream')
}

/** What each author has sent through the host under its batch, in chunks. `spare` went over the quota, to take posts down. */
export const Usage = v.object({
  version,
  authors: v.array(
    v.object({ handle: Handle, batch: hexOf(32), chunks: Count, spare: v.optional(Count, 0) }),
  ),
})
export type Usage = v.InferOutput<typeof Usage>

const Plur = v.pipe(v.string(), v.regex(/^\d+$/))

/** What the host has paid from the budget, in PLUR. */
export const Spending = v.object({
  version,
  payments: v.array(v.object({ at: v.string(), plur: Plur })),
  /** How much each chunk of a batch had been paid for when the host last looked. */
  seen: v.optional(v.object({ batch: hexOf(32), amount: Plur })),
  /** It comes from a backup, so there may have been payments since. */
  restored: Mark,
})
export type Spending = v.InferOutput<typeof Spending>
