/** All that the planner is told. author/look/ gathers it from the files, the journal and the feed. */

import type { Entry } from '../formats/entry.js'
import type { OwnPost } from '../formats/inbox/calls.js'
import type { Base, Revision } from '../formats/journal.js'
import type { Withdrawal } from '../formats/withdrawn.js'
import type { Source } from '../post/source/source.js'
import type { Problem } from '../problems/problem.js'
import type { Address } from '../swarm/chunks/chunk.js'

export type PostFacts = Pick<Source, 'slug' | 'title' | 'aliases'> &
  Partial<Pick<Source, 'hold' | 'due' | 'expiry' | 'isMeant' | 'membersOnly' | 'withdrawn'>> & {
    date?: string
  }

/** A post's file, or a profile's. */
export interface FileFacts {
  /** In its author's folder, as the disk spells it. */
  path: string
  /** A file has `post`, or else the `fault` that keeps it from being read as one. */
  post?: PostFacts
  fault?: Problem
  /** The references that its text could be published under, such as with other line ends. */
  refs: Address[]
  /** If it has comments: the reference of the whole file. */
  withComments?: Address
  /** What a withdrawal would know it by: its very text, and its slug and title. */
  marks?: { text: string[]; names: string[] }
  /** A sparse folder has not fetched it, so these facts are those of its published entry. */
  isUnfetched?: boolean
  /** The studio has an edit open in this file (`own`), or this has the `same` text as such a file, or a `similar` one. */
  unfinished?: { match: 'own' | 'same' | 'similar'; slug?: string }

  /** The files that its published revisions have, by their paths there, as they are on disk. `null` is a missing one. */
  attachments?: Record<string, Address | null>
  /** The `.theirs` files of a conflict are still beside it. */
  hasTheirs?: boolean
  /** The feed had it just like this in an earlier version. */
  wasPublished?: boolean
  /** Git shows that this checkout had the published revision, and went on from it. */
  followsPublished?: boolean
}

/** A text of the author's that the inbox has. */
export interface Handed extends OwnPost {
  /** This machine handed it in, or has had that very text. */
  isOurs: boolean
  /** There is a file at its path. */
  hasFile: boolean
}

export interface InboxFacts {
  /** The author is a contributor. */
  isReviewed: boolean
  /** A host sends scheduled posts out. */
  takesScheduled: boolean
  handed: Handed[]
  /** The texts that this machine has left in the inbox, and that are neither there nor on the blog. */
  calledOff: Revision[]
}

export interface View {
  inbox?: InboxFacts
  handle: string
  now: string
  timezone: string
  /** Whether the author's folder exists. */
  hasFolder: boolean
  files: FileFacts[]
  /** The posts of the feed's latest version, and the slugs of those that are signed here and not yet sent. */
  published: Entry[]
  unsent: Set<string>
  /** `mayReturn` is for a post that this machine took down only because its file was gone. */
  withdrawn: (Withdrawal & { mayReturn?: boolean })[]
  /** By slug, what this machine last saw of each post. */
  seen: Map<string, Base | undefined>
  /** By slug, of posts with no file: it is in a folder of content/ that has no key, or git had it and has deleted it. */
  whereabouts?: Map<string, { folder: string } | 'deleted'>
  /** This machine has no record of the feed, like a CI runner. */
  isFirstContact: boolean
}

/** A path as the user knows it. */
export const shownPath = (handle: string, path: string): string => `content/${handle}/${path}`
