import { UsageError } from '../base/errors.js'
import { LIMITS } from '../post/limits.js'
import { checkAuthorHandle, digest, handleFor } from '../post/names.js'
import { plainName } from '../post/source/bylines.js'
import { oneLine, shorten } from '../post/text.js'
import { detach, type OldAuthor } from './convert/model.js'

const EMAIL = /[<(]?[^\s<>()@]+@[^\s<>()@]+\.[^\s<>()@]+[>)]?/g

const NEARLY_ALL = 0.9

/** Logins and even display names are often e-mail addresses. */
const withoutEmail = (text = '') => oneLine(text.replace(EMAIL, ''))

export interface NewAuthor {
  handle: string
  name: string
  bio?: string
}

/** Decides which handle each name of the old blog gets. */
export class Handles {
  readonly authors = new Map<string, NewAuthor>()
  private readonly renames = new Map<string, string>()
  private readonly used = new Set<string>()

  /** Each of `renames` is `<old name or handle>=<handle>`. */
  constructor(renames: string[]) {
    for (const rename of renames) {
      const [, from, handle] = /^(.+)=([^=]+)$/.exec(rename) ?? []
      if (!from || !handle)
        throw new UsageError(`--rename "${rename}" has no "=". Write it like --rename "Jane Doe=jane".`)
      checkAuthorHandle(handle.trim())
      this.renames.set(from.trim().toLowerCase(), handle.trim())
    }
  }

  get unusedRenames(): string[] {
    return [...this.renames.keys()].filter((from) => !this.used.has(from))
  }

  /**
   * Whose byline the name is that an import is given. `counts` are of posts by handle, and `fallback` has those that name
   * nobody. A blog is one person's too if nearly all is by a login with no name, as beside WordPress's sample by "admin".
   * Among several people, a login with no name is meant if it spells the name out, as `drjanedoe` does Jane Doe.
   */
  whoIsMeant(name: string, counts: Map<string, number>, fallback?: string): string | undefined {
    if (fallback && counts.has(fallback)) return fallback
    const all = [...counts.values()].reduce((sum, count) => sum + count, 0)
    const isNameless = (handle: string) => this.authors.get(handle)?.name === handle
    const isOwner = ([handle, count]: [string, number]) =>
      count === all || (count >= NEARLY_ALL * all && isNameless(handle))
    const words = handleFor(name).split('-')
    const spellsIt = (handle: string) =>
      words.length > 1 && isNameless(handle) && handle.replace(/[-_]/g, '').includes(words.join(''))
    return [...counts].find(isOwner)?.[0] ?? [...counts.keys()].find(spellsIt)
  }

  /** Gives an author this byline, whatever the old blog has called them. */
  rename(handle: string, name: string): void {
    const byline = shorten(withoutEmail(name), LIMITS.name) || handle
    this.authors.set(handle, { ...this.authors.get(handle), handle, name: byline })
  }

  /** The first of several names that are merged gives the author's name. */
  authorFor(author: OldAuthor): NewAuthor {
    const login = withoutEmail(author.handle)
    const name = shorten(withoutEmail(plainName(author.name)) || login, LIMITS.name)
    const own = login || name ? handleFor(login || name) : `author-${digest(author.name + author.handle, 6)}`
    const from = author.fixed
      ? undefined
      : [author.name, author.handle ?? '', name, own]
          .map((key) => key.toLowerCase())
          .find((key) => this.renames.has(key))
    if (from) this.used.add(from)
    const handle = detach(this.renames.get(from ?? '') ?? own)
    if (!this.authors.has(handle))
      this.authors.set(handle, {
        handle,
        name: detach(name || handle),
        bio: shorten(withoutEmail(author.bio), 2000),
      })
    return { handle, name: name || handle }
  }
}
