import { type Author, type AuthorList, readAuthorList, writeAuthorList } from '../formats/author-list.js'
import { Website } from '../swarm/manifests/website.js'
import { adminFeeds } from './own-feeds.js'
import type { Session } from './session.js'

/** Reads the list, lets `change` alter it, and publishes it if that made a difference. */
export async function editAuthorList(
  session: Session,
  change: (list: AuthorList) => void | Promise<void> = () => {},
) {
  const { index: feed } = adminFeeds(session.blog)
  const { swarm } = session
  const head = await session.head(feed)
  const list = await readAuthorList(swarm, head?.root)
  const before = JSON.stringify(list)
  const displaced = session.displaced(feed)
  if (displaced)
    replay(list, await readAuthorList(swarm, displaced.base), await readAuthorList(swarm, displaced.ours))
  await change(list)
  if (head && !displaced && JSON.stringify(list) === before) return { ...list, feedIndex: head.index }

  const site = new Website(swarm)
  await writeAuthorList(site, list)
  return { ...list, feedIndex: (await session.publish(feed, site)).feedIndex }
}

/** Applies to `list` what changed from `base` to `ours`. */
function replay(list: AuthorList, base: AuthorList, ours: AuthorList): void {
  for (const side of ['authors', 'removed'] as const) {
    for (const { handle } of [...base[side], ...ours[side]]) {
      const [was, now] = [base, ours].map((version) =>
        version[side].find((author) => author.handle === handle),
      )
      if (JSON.stringify(was) === JSON.stringify(now)) continue
      list[side] = [...list[side].filter((author) => author.handle !== handle), ...(now ? [now] : [])]
    }
  }
}

/** Puts an author in the place of `current`. What was hidden stays so; a freeze ends with the key that it was about. */
export function admit(list: AuthorList, author: Author, current?: Author): void {
  const admitted = {
    ...author,
    hidden: current?.hidden,
    frozenAt: current?.owner === author.owner ? current.frozenAt : undefined,
  }
  const place = current ? list.authors.indexOf(current) : -1
  if (place < 0) list.authors.push(admitted)
  else list.authors[place] = admitted
  list.removed = list.removed.filter(({ handle }) => handle !== author.handle)
}
