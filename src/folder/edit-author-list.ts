import { BlogError } from '../base/errors.js'
import { noArrangements, readSealed, writeSealed } from '../formats/arrangements.js'
import { type Author, type AuthorList, readAuthorList, writeAuthorList } from '../formats/author-list.js'
import { LIST_COPY_FILE } from '../formats/disk/identity.js'
import type { Address } from '../swarm/chunks/chunk.js'
import { isFault, unlessLost } from '../swarm/chunks/errors.js'
import { Website } from '../swarm/manifests/website.js'
import { readArrangements, takeInArrangements } from './arrangements.js'
import { readListCopy, saveListCopy } from './identity.js'
import { adminFeeds } from './own-feeds.js'
import type { Session } from './session.js'

/** Reads the list and the arrangements, lets `change` alter them, and publishes them if that made a difference. */
export async function editAuthorList(
  session: Session,
  change: (list: AuthorList) => void | Promise<void> = () => {},
) {
  const { index: feed } = adminFeeds(session.blog)
  const { swarm, blog } = session
  const head = await session.head(feed)
  const { list, isCopy } = await currentList(session, head?.root)
  const arrangementsAt = async (root?: Address) =>
    (await readSealed(swarm, root, feed.signer).catch(unlessLost)) ?? noArrangements()
  const sealed = await arrangementsAt(head?.root)
  takeInArrangements(blog, sealed)
  const before = isCopy ? undefined : JSON.stringify([list, sealed])
  const displaced = session.displaced(feed)
  if (displaced) {
    replay(list, await readAuthorList(swarm, displaced.base), await readAuthorList(swarm, displaced.ours))
    takeInArrangements(blog, await arrangementsAt(displaced.ours))
  }
  await change(list)
  const arrangements = readArrangements(blog)
  let feedIndex = head?.index ?? 0
  if (!head || displaced || JSON.stringify([list, arrangements]) !== before) {
    const site = new Website(swarm)
    await writeAuthorList(site, list)
    writeSealed(site, arrangements, feed.signer)
    session.noteDecision(feed)
    ;({ feedIndex } = await session.publish(feed, site))
  }
  if (!session.dryRun) saveListCopy(session.blog, list)
  return { ...list, feedIndex }
}

/** Starting again from an empty list would bring back whatever was hidden, so the folder's copy stands in for a lost one. */
async function currentList(
  { blog, swarm }: Session,
  root?: Address,
): Promise<{ list: AuthorList; isCopy?: true }> {
  const published =
    root &&
    (await readAuthorList(swarm, root).catch((error) =>
      isFault(error, 'lost') ? undefined : Promise.reject(error),
    ))
  if (published) return { list: published }
  const list = readListCopy(blog)
  if (list) {
    blog.reporter.warn(
      `The list of authors was lost. It is restored, with what was hidden, from ${LIST_COPY_FILE}.`,
    )
    return { list, isCopy: true }
  }
  if (!root) return { list: { authors: [], removed: [] } }
  throw new BlogError(
    'The list of authors is lost, and this folder has no copy. Run "blog check --repair" where it was published. Failing that, ' +
      `write {"authors": [], "removed": []} to ${LIST_COPY_FILE}, then add each author and hide their hidden posts again.`,
  )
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
export function admit(list: AuthorList, author: Author, current?: Author, former = current?.former): void {
  const admitted = {
    ...author,
    hidden: current?.hidden,
    frozenAt: current?.owner === author.owner ? current.frozenAt : undefined,
    former: former?.length ? former : undefined,
  }
  const place = current ? list.authors.indexOf(current) : -1
  if (place < 0) list.authors.push(admitted)
  else list.authors[place] = admitted
  list.removed = list.removed.filter(({ handle }) => handle !== author.handle)
}
