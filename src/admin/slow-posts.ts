import type { Blog } from '../folder/blog.js'
import type { Entry } from '../formats/entry.js'
import type { Problem } from '../problems/problem.js'
import type { Table } from '../swarm/store/local-store.js'

const REST_MS = 3_600_000

/**
 * The posts that took too long to render on this machine within the last hour. That is no verdict, so they are tried
 * again, but not in every round: each try holds up the homepage. Deleting these notes only makes it try sooner.
 */
export class SlowPosts {
  private readonly table: Table<{ at: number; problem: Problem }>

  constructor(private readonly blog: Blog) {
    this.table = blog.store.table('slow-posts')
    for (const [source, { at }] of this.table.entries())
      if (Math.abs(blog.clock.now() - at) >= REST_MS) this.table.set(source, undefined)
  }

  problemOf({ source }: Entry): Problem | undefined {
    return this.table.get(source)?.problem
  }

  add({ source }: Entry, problem: Problem): void {
    this.table.set(source, { at: this.blog.clock.now(), problem })
  }
}
