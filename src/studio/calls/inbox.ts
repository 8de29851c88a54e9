/** The Inbox page, and a post's dealings with the inbox. */

import * as v from 'valibot'
import { adminIn } from '#studio/desk/admin'
import { localStep } from '../../author/look/local-plan.js'
import { hearFromInbox } from '../../author/waiting.js'
import { BlogError } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import { authorsInbox, type Decider } from '../../folder/inbox/line.js'
import { DECIDING_CALLS, type DecidingName } from '../../formats/inbox/calls.js'
import { count, validate } from '../../formats/parts/schema.js'
import { splice } from '../../post/source/splice.js'
import { decodeText } from '../../post/text.js'
import { changesBetween } from '../desk/difference.js'
import { joined, toDocument, withChanges } from '../desk/document.js'
import { SavedTexts } from '../desk/files/saved-texts.js'
import { writeEdit } from '../desk/replacing.js'
import { call, followUp, Given, OfPost, type Studio } from './call.js'

const CARRIED_OUT: DecidingName[] = ['approve', 'reply', 'remove']

const inboxFor = async (blog: Blog): Promise<Decider> =>
  (await adminIn(blog)?.inbox(blog)) ?? authorsInbox(blog)
const sharing = () => import('../../author/share.js')

async function suggestionFor({ desk }: Studio, given: { handle: string; path: string }) {
  const { folder, path } = desk.postAt(given)
  const text = (await localStep(folder, path)).handed?.verdict?.suggestion
  if (text === undefined) throw new BlogError('No text is suggested for this post any more.')
  return { folder, path, text, before: folder.readBytes(path) }
}

export const inboxCalls = {
  /** Any of the inbox's own calls. */
  inbox: call(
    { name: v.picklist(Object.keys(DECIDING_CALLS) as DecidingName[]), given: v.unknown() },
    async (studio, { name, given }) => {
      const checked = validate(DECIDING_CALLS[name].given, given, (why) => new BlogError(`${why}.`))
      const { answer, url, isUndone } = await studio.use(async (blog) => {
        const inbox = await inboxFor(blog)
        if (name === 'list') await inbox.look?.()
        if (name === 'count') for (const handle of studio.desk.handles) await hearFromInbox(blog, handle)
        return { answer: await inbox.ask(name, checked), url: inbox.url, isUndone: !!inbox.carryOut }
      })
      return {
        answer: answer as unknown,
        url,
        problems: isUndone && CARRIED_OUT.includes(name) ? await followUp(studio) : [],
      }
    },
  ),

  /** A post that waits, as its reviewer sees it. */
  review: call({ id: Given }, ({ use }, { id }) =>
    use(async (blog) => {
      const {
        source = '',
        published,
        ...post
      } = await (await inboxFor(blog)).ask('show', { id, withPage: true })
      const { timezone } = blog.config
      const { fields, body } = toDocument(source, timezone)
      const difference = published === undefined ? undefined : changesBetween(published, source, timezone)
      return { ...post, source, difference, editable: { title: fields?.title ?? post.title, body } }
    }),
  ),

  /** `changed` is suggested in the place of the post's title and text. */
  sendBack: call(
    { id: Given, note: v.string(), changed: v.optional(v.object({ title: Given, body: v.string() })) },
    ({ use }, { id, note, changed }) =>
      use(async (blog) => {
        const { ask } = await inboxFor(blog)
        const { timezone } = blog.config
        const was = changed && toDocument((await ask('show', { id })).source ?? '', timezone)
        const head =
          was &&
          (was.fields && was.fields.title !== changed.title
            ? withChanges(was.head, { title: changed.title }, timezone)
            : was.head)
        return ask('reject', { id, note, suggestion: changed && joined(head ?? '', changed.body) })
      }),
  ),

  suggestion: call(OfPost, async (studio, given) => {
    const { folder, text, before } = await suggestionFor(studio, given)
    return { difference: changesBetween(decodeText(before).text, text, folder.blog.config.timezone) }
  }),

  /** It is an edit like any other, so she has to publish it herself. */
  acceptSuggestion: call(OfPost, async (studio, given) => {
    const { folder, path, text, before } = await suggestionFor(studio, given)
    SavedTexts.of(folder, path).keep(before)
    writeEdit(folder, path, before, splice(before, text))
    studio.desk.index.doubt()
    return {}
  }),

  share: call({ ...OfPost, days: count(365) }, ({ desk, use }, { days, ...given }) =>
    use(async (blog) => (await sharing()).shareDraft(blog, given.handle, desk.postAt(given).path, days)),
  ),

  /** How many links work, after ending them if it says `stop`: those of one post, or with no path all of an author's. */
  shares: call(
    { handle: Given, path: v.optional(Given), stop: v.optional(v.boolean()) },
    ({ use }, { handle, path, stop }) =>
      use(async (blog) => {
        const { sharesOf, stopSharing } = await sharing()
        if (stop) await stopSharing(blog, handle, path)
        return {
          own: (await sharesOf(blog, handle, path)).length,
          all: (await sharesOf(blog, handle)).length,
        }
      }),
  ),
}
