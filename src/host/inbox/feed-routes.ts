/** One person's view of the inbox as an Atom feed. */

import { Hono } from 'hono'
import { adminAsking, authorAsking } from '../../admin/inbox/asker.js'
import { decidingCalls } from '../../admin/inbox/deciding-calls.js'
import { ownerOfSecret } from '../../admin/inbox/feed-secrets.js'
import type { Blog } from '../../folder/blog.js'
import type { Index } from '../../folder/inbox/whereabouts.js'
import { HOST_PREFIX } from '../../formats/host.js'
import type { Answer } from '../../formats/inbox/calls.js'
import type { NodeEnv } from '../../http/app.js'
import { digest } from '../../post/names.js'
import { escapeHtml, shorten, withoutControls } from '../../post/text.js'

/** Of each kind, so that a flood of comments hides no post. */
const NEWEST = 50
const EXCERPT = 500

const xml = (text: string) => escapeHtml(withoutControls(text))

function entriesOf({ items, yours }: Answer<'list'>) {
  const waiting = (['post', 'comment'] as const).flatMap((wanted) =>
    items.filter(({ kind }) => kind === wanted).slice(-NEWEST),
  )
  return [
    ...waiting.map(({ id, kind, from, title, text, at }) => ({
      ...{ id, at, from, text },
      title: kind === 'post' ? `To review: ${title}` : `Comment on ${title}`,
    })),
    ...yours.flatMap(({ id, state, entry, verdict }) =>
      verdict
        ? {
            id: `${id}-${digest(verdict.at, 6)}`,
            at: verdict.at,
            from: verdict.by,
            text: verdict.note ?? '',
            title: `${state === 'returned' ? 'Sent back' : 'Approved'}: ${entry.title}`,
          }
        : [],
    ),
  ].sort((a, b) => (a.at < b.at ? 1 : -1))
}

export function feedRoutes(blog: Blog, index: () => Promise<Index>) {
  return new Hono<NodeEnv>().get('/inbox.xml', async (c) => {
    const [owner, admin] = [ownerOfSecret(blog, c.req.query('key') ?? ''), adminAsking(blog)]
    const author =
      owner && (await index()).authors.find((each) => each.owner === owner && each.frozenAt === undefined)
    const asker = author ? authorAsking(author) : owner === admin.owner && admin
    if (!asker)
      return c.text('There is no such feed. The studio has the address of yours, under Inbox.\n', 404)
    const entries = entriesOf(await decidingCalls({ blog, asker, index }).list({}))
    const [id, { title, url }] = [`urn:waggle:inbox:${asker.owner}`, blog.config]
    // The admin has no key in a browser, and decides in the studio on their own machine.
    const link = `<link href="${xml((url ?? '../') + (author ? `${HOST_PREFIX}studio/#/inbox` : ''))}"/>`
    const lines = [
      '<?xml version="1.0" encoding="utf-8"?>',
      `<feed xmlns="http://www.w3.org/2005/Atom"><id>${id}</id><title>${xml(`Inbox · ${title}`)}</title>${link}`,
      `<updated>${entries[0]?.at ?? new Date(0).toISOString()}</updated>`,
      ...entries.map(
        (entry) =>
          `<entry><id>${id}:${entry.id}</id><title>${xml(entry.title)}</title>${link}<updated>${entry.at}</updated>` +
          `<author><name>${xml(entry.from)}</name></author><summary>${xml(shorten(entry.text, EXCERPT))}</summary></entry>`,
      ),
      '</feed>\n',
    ]
    return c.body(lines.join('\n'), 200, {
      'content-type': 'application/atom+xml; charset=utf-8',
      'cache-control': 'no-store',
    })
  })
}
