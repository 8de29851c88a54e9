import type { Author } from '../formats/author-list.js'
import type { AuthorChanges } from './author-changes.js'

/** An author who takes another's name is shown under the name that they were admitted with. */
export function refuseImpostors(changes: AuthorChanges[], authors: Author[]): void {
  const fold = (name: string) =>
    name
      .normalize('NFKD')
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]/gu, '')
  const holders = new Map<string, Set<string>>()
  const chosen = changes.map(({ state }) => state.person)
  for (const { name, handle } of [...authors, ...chosen])
    holders.set(fold(name), (holders.get(fold(name)) ?? new Set()).add(handle))
  for (const { author, state } of changes) {
    const name = fold(state.person.name)
    if (name !== fold(author.name) && (holders.get(name)?.size ?? 0) > 1)
      state.person = { ...state.person, name: author.name }
  }
}
