/** Scheduled posts that have been changed or called off here. Until the host knows, another device may send them out. */
import type { Standing } from '../../desk/post-state.js'
import { UNSAVED, unlessRefused } from '../editor/unsaved.js'

const KEY = `${UNSAVED}schedules`
const CHANGING = ['save', 'unpublish', 'discard', 'mend']

type Titled = { fields?: { title: string } | null }
type Answer = Titled & { path?: string; standing?: Standing; document?: Titled }

export class StillDue {
  /** Titles by path, of the scheduled posts that this tab has opened. */
  private readonly scheduled = new Map<string, string>()
  private noted: Record<string, string> = {}

  /** They outlast the tab, as the change does. */
  get posts(): { path: string; title: string }[] {
    this.noted = unlessRefused(() => JSON.parse(localStorage.getItem(KEY) ?? '{}')) ?? this.noted
    return Object.entries(this.noted).map(([path, title]) => ({ path, title }))
  }

  private set posts(posts: { path: string; title: string }[]) {
    this.noted = Object.fromEntries(posts.map(({ path, title }) => [path, title]))
    unlessRefused(() =>
      posts.length > 0 ? localStorage.setItem(KEY, JSON.stringify(this.noted)) : localStorage.removeItem(KEY),
    )
  }

  /** Says whether the call has changed a scheduled post. */
  hear(name: string, { path = '' }: { path?: string }, answer?: Answer): boolean {
    const title = this.scheduled.get(path)
    const isChanged = title !== undefined && CHANGING.includes(name)
    if (isChanged) this.posts = [...this.posts, { path, title }]
    if (answer?.standing?.state === 'scheduled')
      this.scheduled.set(path, (answer.document ?? answer).fields?.title || title || 'Untitled')
    else if (answer?.standing) this.scheduled.delete(path)
    return isChanged
  }

  keepOnly(isLeft: (path: string) => boolean): void {
    this.posts = this.posts.filter(({ path }) => isLeft(path))
  }
}
