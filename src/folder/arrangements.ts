/** This folder's copy of the admin's arrangements. */

import {
  ARRANGEMENTS_FILE,
  ARRANGEMENTS_VERSION,
  Arrangements,
  type Invite,
  merged,
  noArrangements,
} from '../formats/arrangements.js'
import type { Blog } from './blog.js'
import { readLocal, saveLocal } from './local-json.js'

/** The table in which a host notes its checks, from its first start on. */
export const HOST_CHECKS = 'host-checks'

const FILE = {
  name: ARRANGEMENTS_FILE,
  schema: Arrangements,
  version: ARRANGEMENTS_VERSION,
  fix: 'Delete it, and "blog aggregate" brings it back from Swarm.',
}

/** Waggle 0.4 had them in the store, and knew a hosted author only by what she had used. */
function fromStore({ store }: Blog): Arrangements {
  const invitations = store
    .table<Omit<Invite, 'hash' | 'made' | 'replace'> & { replace?: boolean }>('invites')
    .entries()
    .map(([hash, invite]) => ({ ...invite, hash, made: 0, replace: invite.replace || undefined }))
  const quotas = store
    .table<number>('quota')
    .entries()
    .map(([handle, value]) => ({ handle, value, at: 0 }))
  const kept = store
    .table('quota-used')
    .entries()
    .map(([handle]) => ({ handle, value: true, at: 0 }))
  return merged({ ...noArrangements(), invitations, quotas, kept })
}

export const readArrangements = (blog: Blog): Arrangements => readLocal(blog, FILE) ?? fromStore(blog)

/** Saves what `change` does to them. The store's transaction keeps other processes out meanwhile. */
export function editArrangements<T>(blog: Blog, change: (arrangements: Arrangements) => T): T {
  return blog.store.recordsTransaction(() => {
    const arrangements = readArrangements(blog)
    const result = change(arrangements)
    saveLocal(blog, FILE, merged(arrangements))
    return result
  })
}

/** Merges another copy into this folder's. */
export function takeInArrangements(blog: Blog, other: Arrangements): void {
  const known = readLocal(blog, FILE) ?? noArrangements()
  if (JSON.stringify(merged(readArrangements(blog), other)) !== JSON.stringify(known))
    editArrangements(blog, (own) => Object.assign(own, merged(own, other)))
}
