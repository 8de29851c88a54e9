/** What a catalogue says about a post and its author. Its version is the catalogue's. */

import * as v from 'valibot'
import { byteLength } from '#base/bytes'
import { isLanguage } from '../post/dates.js'
import { LIMITS } from '../post/limits.js'
import { isMarkdown, isSafePath } from '../post/names.js'
import { distinctTags, isAlias, isFeedId } from '../post/source/source.js'
import { withoutControls } from '../post/text.js'
import { count, filledLine, Handle, Hex, line, list, Ref, Slug, text } from './parts/schema.js'

const INSTANT = /^[1-9]\d{3}-\d\d-(\d\d)T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d\.\d{3}Z$/
/** A day that the month does not have would roll over into the next. */
const isInstant = (value: string) => new Date(value).getUTCDate() === Number(INSTANT.exec(value)?.[1])
const isWebLink = (value: string) =>
  /^(?:https?:\/\/|mailto:)[^\s\p{Cc}]+$/iu.test(value) && URL.canParse(value)
/** The post's own page and source have these names. */
export const isFileName = (value: string) =>
  isSafePath(value) && !/(?:^|\/)index\.(?:html|md)(?:\/|$)/i.test(value)

export const Instant = text(isInstant, 'an instant')
const Day = text((value) => isInstant(`${value}T00:00:00.000Z`), 'a day')
const Path = text(isSafePath, 'a safe path')
const FileName = text(isFileName, 'a safe file name')
const Pixels = count(1_000_000)

export const Attachment = v.object({
  /** Where the file is in its author's folder, and what it is called beside the published page. */
  path: Path,
  name: FileName,
  ref: Ref,
  /** The paths that the post's links give for it, where they are not `path`. */
  as: v.optional(list(v.pipe(v.string(), v.maxLength(1000)), 50)),
  width: v.optional(Pixels),
  height: v.optional(Pixels),
  /** Smaller copies of an image, narrowest first. */
  sizes: v.optional(list(v.object({ name: FileName, ref: Ref, width: Pixels }), 6)),
  /** A JPEG for link previews, of a post's cover or first picture in another format. */
  preview: v.optional(v.object({ name: FileName, ref: Ref })),
})
export type Attachment = v.InferOutput<typeof Attachment>

export const Entry = v.pipe(
  v.object({
    slug: Slug,
    title: filledLine(LIMITS.title),
    date: Instant,
    day: Day,
    updated: v.optional(Instant),
    updatedDay: v.optional(Day),
    tags: v.pipe(list(filledLine(LIMITS.name), LIMITS.tagsPerPost), v.transform(distinctTags)),
    summary: line(LIMITS.summary),
    minutes: count(100_000),
    lang: v.optional(text(isLanguage, 'a language code')),
    with: v.optional(list(filledLine(LIMITS.name), LIMITS.tagsPerPost)),
    toc: v.optional(v.boolean()),
    cover: v.optional(Path),
    coverAlt: v.optional(line(LIMITS.title)),
    /** The one of `files` that has its readers' comments. */
    comments: v.optional(Path),
    /** The id that it had in an earlier site's feed. */
    feedId: v.optional(text(isFeedId, 'the id of an entry in a feed')),
    aliases: v.optional(list(text(isAlias, 'a safe path'), LIMITS.aliasesPerPost)),
    /** The same author's versions of it in other languages. With no `lang`, in the blog's. */
    translations: v.optional(
      list(v.object({ slug: Slug, lang: v.optional(text(isLanguage, 'a language code')) }), 100),
    ),
    /** Earlier slugs, oldest first. */
    formerly: v.optional(list(Slug, LIMITS.aliasesPerPost)),
    path: v.pipe(Path, v.check(isMarkdown, 'is not a Markdown file')),
    source: Ref,
    files: v.optional(list(Attachment, LIMITS.filesPerPost)),
    /** The feed manifest of the post's own feed. */
    feed: v.optional(Ref),
    /** For a members-only post, whose `source` is only a teaser: where the rest is. */
    members: v.optional(
      v.object({ ref: Hex, publisher: Hex, epoch: count(1_000_000), batch: Hex, version: Ref }),
    ),
    /** The posts that links to Markdown files lead to. `handle` is there when it is another author's. */
    links: v.optional(list(v.object({ path: v.string(), handle: v.optional(Handle), slug: Slug }), 5000)),
  }),
  // Otherwise a post could show one date and be sorted by another.
  v.check(
    ({ date, day }) => Math.abs(Date.parse(date) - Date.parse(day)) < 2 * 86_400_000,
    'day does not match date',
  ),
  // The other fields cannot reach the limit by themselves.
  v.check(
    (entry) =>
      !(entry.files || entry.links || entry.members) ||
      byteLength(JSON.stringify(entry)) <= LIMITS.entryBytes,
    'it has too many files and links',
  ),
)
export type Entry = v.InferOutput<typeof Entry>

export const Profile = v.object({
  name: filledLine(LIMITS.name),
  bio: v.optional(v.pipe(v.string(), v.maxLength(2000), v.transform(withoutControls))),
  links: v.optional(list(text(isWebLink, 'an https:// or mailto: address'), 20)),
  avatar: v.optional(Attachment),
  /** The `_profile.md` that this was made from. */
  source: v.optional(Ref),
})
export type Profile = v.InferOutput<typeof Profile>

/** Every file that is published beside a post or profile, by name. */
export const publishedFiles = (files: (Attachment | undefined)[] = []): { name: string; ref: string }[] =>
  files.flatMap((file) =>
    file ? [file, ...(file.sizes ?? []), ...(file.preview ? [file.preview] : [])] : [],
  )

/** Name, avatar and links in its front matter, and the bio as its text. */
export const PROFILE_FILE = '_profile.md'
