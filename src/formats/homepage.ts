/** What the homepage remembers about itself. It lives in the homepage, so the aggregator needs nothing on disk. */

import { checkVersion } from '../base/errors.js'
import type { PublicConfig } from '../folder/config.js'
import { PAGES } from '../post/names.js'
import type { People, Person } from '../site/model.js'
import type { Inbox } from '../swarm/bee/messages.js'
import type { Address, ChunkSource } from '../swarm/chunks/chunk.js'
import { Manifest } from '../swarm/manifests/manifest.js'
import type { Refusal } from './catalogue.js'
import { readJsonAt } from './json-file.js'

export const STATE_FILE = 'data/state.json'
export const BLOG_FILE = 'blog.json'
export const HOME_VERSION = 1

export interface AuthorState {
  person: Person
  /** The update of their feed that the homepage shows, and its catalogue. */
  index?: number
  catalogue?: Address
  posts: number
  hidden?: string[]
  /** Posts that were turned down, and stay so until their author changes them. */
  refused?: Refusal[]
  /** From this instant the catalogue has posts to add although it has not changed. */
  due?: string
}

export interface HomeState {
  version: number
  build?: string
  settings?: PublicConfig
  /** Where the last watcher listened. */
  inbox?: Inbox
  /** The update of the index feed that the homepage was built from. */
  index: number
  authors: AuthorState[]
}

/** Due at once. */
export const NOW = new Date(0).toISOString()

export const emptyState = (): HomeState => ({ version: HOME_VERSION, index: -1, authors: [] })

/** `undefined` for a homepage that Waggle did not make. */
export async function readState(
  source: ChunkSource,
  root: Address | undefined,
): Promise<HomeState | undefined> {
  const data = await readJsonAt(new Manifest(source, root), STATE_FILE)
  checkVersion('The published homepage', data, HOME_VERSION)
  return data as HomeState | undefined
}

export function peopleIn(authors: AuthorState[]): People {
  return new Map(
    authors.filter(({ person }) => person.handle !== PAGES).map(({ person }) => [person.handle, person]),
  )
}
