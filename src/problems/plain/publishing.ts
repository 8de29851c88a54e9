import { DEVICE, RESTORE_KEY } from '#problems/plain/setting'
import type { HOMEPAGE } from '../homepage.js'
import { type ABOUT_FILE, HOLD_NAMES, type LinkFault, type PUBLISHING, type Skipped } from '../publishing.js'
import { plainSentences } from './sentences.js'
import { fileName, type Plain } from './table.js'

const VERSIONS = 'under Details, in "Earlier versions"'
const BOTH = `This post was changed both here and on another ${DEVICE}. The other text stays ${VERSIONS}.`

const SKIPPED: Record<Skipped, string> = {
  underscore: 'This is passed over, since its name starts with "_".',
  inPostFolder: "This is passed over, since it is kept among another post's files.",
  mdx: 'This is passed over, since MDX is read only by an import.',
  linkedFolder: 'This is passed over, since it is only a shortcut to a folder elsewhere.',
  noKey: `These posts are passed over, since their author's key is not on this ${DEVICE}. ${RESTORE_KEY}`,
  noAuthor: 'This is passed over, since it belongs to no author. Copy its text into a new post.',
}

export const PLAIN_ABOUT_FILE: Plain<typeof ABOUT_FILE> = {
  new: () => 'This post is new.',
  edited: () => 'This post has changed.',
  relinked: () => 'A picture or a post that this one refers to has changed.',
  unchanged: () => 'Readers see this post as it is here.',
  pruned: () => 'This post is taken off the blog.',
  notHere: () => `This post is published, and is not on this ${DEVICE}.`,
  skipped: (v) => SKIPPED[v.why],
  behind: () => `Another ${DEVICE} has published a later version of this post.`,
  rolledBack: () => 'This post was taken off the blog. Use Publish to bring it back.',
  earlierVersion: () =>
    `Readers see a later version than this one. Use Publish if you want this one, or find theirs ${VERSIONS}.`,
  handedIn: () => 'This post is ready to be handed in.',
  inInbox: (v) =>
    v.failure ? `This post could not go out yet. ${v.failure}` : 'This post waits at the host.',
  sentBack: (v) => `${v.by} has sent this post back.`,
  handedElsewhere: () =>
    `Another ${DEVICE} has handed in a later text of this post. Use Publish to replace that.`,
  recalledElsewhere: () =>
    `Another ${DEVICE} has taken this post back, or the host has lost it. Use Publish if it is to go out.`,
  recalled: () => 'This post no longer waits at the host.',
  tooLateToRecall: () => 'This post has just gone out. In a moment you can unpublish it.',
  notForInbox: () => 'A post for members cannot be reviewed. Untick "Members only" in Details.',
  changedOnBothSides: () => BOTH,
  keptBoth: () => BOTH,
  missing: () => `This post is gone from this ${DEVICE}, and readers still see it. Find it under Posts.`,
  nowHeld: () =>
    'This post is a draft or scheduled here, and readers still see it. Unpublish it under Details, or publish it again.',
  foreign: () => `This post was published from another ${DEVICE}, and stays so.`,
  allGone: () => `None of the published posts is on this ${DEVICE}. They all stay on the blog.`,
  inOtherFolder: (v) =>
    `This post seems to have been moved to the folder "${v.folder}". It stays on the blog.`,
  retired: () => 'This post is no longer published, and is now a draft.',
  notAsSigned: () => 'This post changed before it could be sent, so it was not. Publish it again.',
  goneUnsent: () => 'This post was deleted before it could be sent, so it was not.',
  notSent: () => 'This post was held back before it could be sent, so it was not.',
  notPublished: () => 'This post is not published.',
  notRestored: (v) => `This could not be brought back. ${plainSentences(v.cause)}`,
  inTheWay: () => 'This could not be brought back, since a folder or a shortcut has its name.',
  nameTaken: () => 'This could not be brought back, since another file has its name.',
  draftCopy: () => 'Something in this post looks private or unfinished, so it is a draft.',
  changedMeanwhile: () => 'This post changed just then, and was left alone. Try again.',
}

const LINK_FAULTS: Record<LinkFault, (written: string) => string> = {
  unsafe: (to) => `The link to "${to}" is of a kind that is not allowed, and is left out.`,
  remote: (at) =>
    `The picture ${fileName(at.replace(/\?.*/, ''))} is on another site, so readers get only a link to it. Save it, and add it from your ${DEVICE}.`,
  remoteCover: () =>
    `The cover is on another site, and is not shown. Save it, and choose it from your ${DEVICE}.`,
  remoteAvatar: () => `The portrait is on another site. Save it, and choose it from your ${DEVICE}.`,
  notCaptions: (at) => `The captions in "${at}" are not shown. Save them as WebVTT, in a .vtt file.`,
  notAFile: (at) => `"${at}" is not a picture.`,
  unpublished: (to) => `The link to "${to}" leads to a post that is not published.`,
  noPage: (to) => `The link to "${to}" leads to no page of this blog.`,
  noHeading: (to) => `The link to "${to}" leads to no heading of this post.`,
  hidden: (at) =>
    `${fileName(at)} is not among your own files, and is not published. Add it to the post anew.`,
  outside: (at) =>
    `${fileName(at)} is only a shortcut, and is not published. Add the file itself to the post.`,
  noFile: (to) => `The link to "${to}" leads nowhere.`,
  noPicture: (at) => `The picture ${fileName(at)} is missing.`,
}

export const PLAIN_PUBLISHING: Plain<typeof PUBLISHING> = {
  slugTaken: (v) => `Another post has the address "${v.slug}" already. Give this one another.`,
  reservedSlug: (v) => `The blog itself uses the address "${v.slug}". Give this page another.`,
  invalidEntry: (v) => `This post cannot be published as it is. ${plainSentences(`${v.why}.`)}`,
  badComments: () => "The readers' comments that were imported with this post cannot be read.",
  invalidProfile: (v) => `${plainSentences(`${v.why}.`)} Correct it under Profile.`,
  unsafeName: () => 'The name of this file is too long, or has a sign that cannot be published. Rename it.',
  linkOutside: () => 'This is only a shortcut to a file elsewhere. Put the file itself in its place.',
  irregularFile: () => 'This is not an ordinary file, and cannot be published.',
  unreadableFile: () =>
    'This cannot be opened. It may have been moved, or you may not be allowed to read it.',
  unreadableAttachment: () => 'A picture or a file in this post cannot be opened. Add it again.',
  attachmentTooLarge: (v) =>
    `${fileName(v.name)} is larger than ${v.megabytes} MB. Make it smaller, or link to it elsewhere.`,
  membersTooLarge: (v) =>
    `A post for members may be ${v.megabytes} MB at most, with its pictures and files. Make them smaller.`,
  pointer: (v) => `${fileName(v.name)} has not been downloaded to this ${DEVICE}. Add the file itself.`,
  pictureMishap: (v) => `The picture ${fileName(v.name)} cannot be published. ${plainSentences(v.cause)}`,
  pictureBroken: (v) => `The picture ${fileName(v.name)} is damaged. Replace it, or remove it.`,
  attachmentGone: (v) => `${fileName(v.name)} is gone from this ${DEVICE}. Add it again, or remove it.`,
  brokenLink: (v) => LINK_FAULTS[v.why](v.written),
  linkToHeld: (v) =>
    `The link to ${fileName(v.written)} leads to a post that is ${v.held ? HOLD_NAMES[v.held] : 'not ready'}, so readers see plain text for now.`,
  namesakes: (v) => `${fileName(v.written)} is missing. There is a file of that name in another place.`,
  foundElsewhere: (v) =>
    `${fileName(v.written)} is not where the post says, so a file of that name from another place is published. Check that it is the right one.`,
  linkToUnpublished: (v) => `This post links to "${v.slug}", which is now unpublished. Change the link.`,
  notAPicture: (v) => `${fileName(v.name)} cannot be read as a picture, and readers may not see it.`,
  largePhoto: (v) =>
    `${fileName(v.name)} is published at its full size, which takes ${(v.chunks / 256).toFixed(1)} MB. If you add it anew, it is scaled down.`,
  guessedEncoding: () => 'This post was saved by an old program. Check that its accented letters are right.',
  otherByline: (v) => `This post says that it is by ${v.names}, and will have only your name above it.`,
  badCanonical: (v) =>
    `This post says that it first appeared at "${v.written}". Search engines are not told, since that does not begin with https://.`,
  needsApproval: () => 'This is on your own site at once, and on the blog once an editor has approved it.',
  wasPublic: () => 'This post has been public, and Swarm keeps that version.',
  commentsLeftOut: (v) =>
    v.lines.length === 1
      ? `A private note is left out, and stays on this ${DEVICE}.`
      : `${v.lines.length} private notes are left out, and stay on this ${DEVICE}.`,
  namesLeftOut: () => 'An earlier address of this post was never public, and does not lead to it.',
  waitsForLock: () => 'Waiting for something else to finish with the blog',
}

export const PLAIN_HOMEPAGE: Plain<typeof HOMEPAGE> = {
  authorFailed: (v) =>
    `The latest posts of ${v.handle} cannot be read just now, so the homepage keeps those that it has. Tell them if it lasts.`,
  postRefused: (v) =>
    `The post "${v.slug}" by ${v.handle} is not shown until they change it. ${plainSentences(v.reason)}`,
  postTooSlow: (v) => `The post "${v.slug}" by ${v.handle} took too long, and is tried again within an hour.`,
  notReleased: (v) => `The post "${v.slug}" by ${v.handle} could not go out. Inbox says why.`,
  keptInPart: (v) => `Part of what ${v.handle} has published is lost. Ask them to publish it again.`,
  keptOverQuota: (v) =>
    `${v.handle} has published more than their space holds, and the rest is not paid for. Open them under Authors to give them more.`,
  notKept: (v) => `The posts of ${v.handle} are not paid for. ${plainSentences(v.reason, { pays: true })}`,
  sealedForOldKey: (v) =>
    `"${v.slug}" is for members, and only the lost key could open it. It is off the blog until it is published again.`,
  notInherited: (v) =>
    `Part of "${v.slug}" is gone from Swarm, so it cannot be edited. The blog still shows it.`,
  slugReused: (v) =>
    `Two posts have had the address "${v.slug}", and the newer one stays. The text of the other is at ${v.url}index.md`,
  postEarly: (v) =>
    `"${v.slug}" by ${v.handle} has a date that is yet to come, and waits. If that is wrong, check both ${DEVICE}s' clocks.`,
}
