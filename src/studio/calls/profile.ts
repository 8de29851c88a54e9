import * as v from 'valibot'
import { zeros } from '#base/bytes'
import { ContentFolder } from '../../author/content/content-folder.js'
import { profileOf } from '../../author/look/known-profile.js'
import { publishProfile } from '../../author/publish-one.js'
import { mapLimited } from '../../base/concurrency.js'
import { BlogError, unlessFaulty } from '../../base/errors.js'
import type { Blog } from '../../folder/blog.js'
import { inFile } from '../../folder/files.js'
import { readListCopy } from '../../folder/identity.js'
import { keyNames } from '../../folder/own-feeds.js'
import { isContributor } from '../../formats/author-list.js'
import { PROFILE_FILE, Profile } from '../../formats/entry.js'
import { list } from '../../formats/parts/schema.js'
import { LIMITS } from '../../post/limits.js'
import { ADMIN, PAGES } from '../../post/names.js'
import { asAddress } from '../../post/render/web-addresses.js'
import { editField, fieldAs } from '../../post/source/edit-field.js'
import { FrontMatter, splitFrontMatter } from '../../post/source/front-matter.js'
import { splice } from '../../post/source/splice.js'
import { decodeText, shorten } from '../../post/text.js'
import { bytesAt, overwrite } from '../desk/files/disk.js'
import { call, followUp, Given } from './call.js'

function profileText(folder: ContentFolder): string {
  const bytes = bytesAt(folder, PROFILE_FILE)
  return bytes ? inFile(folder.shown(PROFILE_FILE), () => decodeText(bytes).text) : ''
}

function checkProfile(profile: { name: string; bio: string; links: string[] }): void {
  const [issue] = v.safeParse(v.pick(Profile, ['name', 'bio', 'links']), profile).issues ?? []
  if (!issue) return
  const field = issue.path?.[0]?.key
  if (field === 'name') throw new BlogError(`Give a name of up to ${LIMITS.name} characters.`)
  if (field === 'bio') throw new BlogError('The text under "About you" is too long. Shorten it.')
  throw new BlogError(
    `"${shorten(String(issue.input), 80)}" cannot be a link. Give an address such as https://example.com.`,
  )
}

const hasContributors = (blog: Blog) =>
  unlessFaulty(() => readListCopy(blog))?.authors.some(isContributor) === true

export const profileCalls = {
  overview: call({}, async ({ desk, previews }) => {
    const { blog, handles } = desk
    const { title, timezone, lang } = blog.config
    const isAdmin = blog.existed && blog.keys.has(ADMIN)
    const names = await mapLimited(handles, 4, async (handle) =>
      handle === PAGES ? 'Standalone pages' : (await profileOf(new ContentFolder(blog, handle))).name,
    )
    return {
      dir: desk.dir,
      isBlog: blog.existed,
      isAdmin,
      isLive: blog.node !== undefined,
      host: blog.host,
      /** Whether anything can come into the inbox, and whether a draft can be shared. */
      hasInbox:
        blog.host !== undefined ||
        blog.config.host !== undefined ||
        (isAdmin && (!!blog.config.comments || hasContributors(blog))),
      canShare: (blog.host ?? blog.config.host ?? blog.config.url) !== undefined,
      /** An invited author's folder does not have the blog's settings. */
      mayTakeComments: !isAdmin || !!blog.config.comments,
      title,
      timezone,
      lang,
      url: blog.existed ? previews.blogUrl() : undefined,
      writers: handles.map((handle, i) => ({ handle, name: names[i] ?? handle })),
      keys: (blog.existed ? keyNames(blog) : []).map((name) => ({
        name,
        isBackedUp: unlessFaulty(() => blog.keys.isBackedUp(name)) ?? true,
      })),
    }
  }),

  profile: call({ handle: Given }, async ({ desk }, { handle }) => {
    const folder = desk.folderFor(handle, PROFILE_FILE)
    const { fields, split } = inFile(folder.shown(PROFILE_FILE), () => new FrontMatter(profileText(folder)))
    return {
      name: fieldAs(fields, 'name', '') ?? (await profileOf(folder)).name,
      bio: split.body.trim() || (fieldAs(fields, 'bio', '') ?? ''),
      links: fieldAs(fields, 'links', [] as string[]) ?? [],
      avatar: fieldAs(fields, 'avatar', '') ?? '',
    }
  }),

  /** A profile has no draft, so it is saved only as it is published. */
  publishProfile: call(
    { handle: Given, name: Given, bio: Given, links: list(Given, 20), avatar: Given },
    async (studio, { handle, bio, ...fields }) => {
      const folder = studio.desk.folderFor(handle, PROFILE_FILE)
      fields.links = fields.links.map(asAddress)
      checkProfile({ ...fields, bio })
      const text = Object.entries(fields).reduce(
        (edited, [key, value]) => editField(edited, key, value),
        profileText(folder),
      )
      const { bodyStart, body } = splitFrontMatter(text)
      const whole = body.trim() === bio.trim() ? text : `${text.slice(0, bodyStart)}\n${bio.trim()}\n`
      overwrite(folder, PROFILE_FILE, splice(bytesAt(folder, PROFILE_FILE) ?? zeros(0), whole))
      const { problems } = await studio.use((blog) => publishProfile(blog, handle))
      return { problems: [...problems, ...(await followUp(studio))] }
    },
  ),
}
