/** What this machine last heard of an author's texts in the inbox, and which of them it has had itself. */

import type { Blog } from '../../folder/blog.js'
import type { Entry } from '../../formats/entry.js'
import type { OwnPost, Standing } from '../../formats/inbox/calls.js'
import { standingTo, termsOf } from '../../formats/inbox/signed-post.js'
import { type Base, type Revision, revisionOf, sameRevision } from '../../formats/journal.js'
import type { Withdrawal } from '../../formats/withdrawn.js'
import type { InboxFacts } from '../../plan/view.js'
import type { ContentFolder } from './content-folder.js'

/** A text that this machine has handed in, or had in its file. `at` is when it was signed. */
interface Had {
  at: string
  revision: Revision
}

export class HandedNotes {
  private readonly heard
  readonly had

  constructor(
    private readonly blog: Blog,
    private readonly handle: string,
  ) {
    this.heard = blog.store.table<Standing>('inbox')
    this.had = blog.store.table<Had>(`handed/${handle}`)
  }

  get standing(): Standing | undefined {
    return this.heard.get(this.handle)
  }

  set standing(standing: Standing | undefined) {
    if (JSON.stringify(standing) !== JSON.stringify(this.standing))
      this.blog.store.recordsTransaction(() => this.heard.set(this.handle, standing))
  }

  /** Whether anything of hers waits, or has gone out and is not on her own site yet. */
  get isExpecting(): boolean {
    const { posts = [], released = [] } = this.standing ?? {}
    return posts.length + released.length > 0
  }

  note(slug: string, had: Had | undefined): void {
    if (JSON.stringify(had) !== JSON.stringify(this.had.get(slug)))
      this.blog.store.recordsTransaction(() => this.had.set(slug, had))
  }

  /** A text that has gone out from the inbox counts as seen here, so that an edit made meanwhile is no conflict. */
  basesAmong(published: Entry[]): Map<string, Base> {
    const had = new Map(this.had.entries())
    const found =
      had.size > 0
        ? published.filter((entry) => sameRevision(had.get(entry.slug)?.revision, revisionOf(entry)))
        : []
    return new Map(found.map((entry) => [entry.slug, { version: revisionOf(entry) }]))
  }

  /** Those that are on the blog, and that a site with these posts has yet to take in. */
  ahead(published: Entry[], withdrawn: Withdrawal[]): OwnPost[] {
    return (this.standing?.released ?? [])
      .map(termsOf)
      .filter((terms) => standingTo(terms, published, withdrawn) === 'behind')
      .map(({ handle, at, entry, replaces }) => ({
        id: entry.slug,
        handle,
        state: 'leaving',
        at,
        entry,
        replaces,
        isOnSwarm: false,
      }))
  }

  /** `trustsFiles` is for a folder whose files are all there is to go by, or are kept alike with her other devices'. */
  facts(
    folder: ContentFolder,
    known: { published: Entry[]; withdrawn: Withdrawal[] },
    trustsFiles: boolean,
  ): InboxFacts | undefined {
    const { standing, blog } = this
    if (!standing) return undefined
    const posts = standing.posts.filter(({ isOnSwarm, state }) => !isOnSwarm && state !== 'out')
    const ahead = this.ahead(known.published, known.withdrawn)
    const isKept = (revision: Revision, slug: string) =>
      [...ahead, ...posts].some(({ entry }) => entry.slug === slug) ||
      known.published.some((entry) => entry.slug === slug && sameRevision(revisionOf(entry), revision))
    return {
      calledOff: blog.isSparse
        ? []
        : [...this.had.entries()].flatMap(([slug, { revision }]) =>
            isKept(revision, slug) ? [] : [revision],
          ),
      isReviewed: standing.role === 'contributor',
      takesScheduled: blog.host !== undefined,
      handed: [...ahead, ...posts].map((post) => {
        const hasFile = folder.find(post.entry.path) !== undefined
        const isHad = post.at <= (this.had.get(post.entry.slug)?.at ?? '') && !blog.isSparse
        return { ...post, hasFile, isOurs: isHad || (trustsFiles && hasFile) }
      }),
    }
  }
}
