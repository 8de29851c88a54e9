/** The reasons of a plan, and what can go wrong between a file and its published post. */

import { postCommand } from './holds.js'
import { ranked } from './rank.js'

type Post = {
  handle: string
  slug: string
}

type Waits = { isReviewed: boolean; due?: string }

const whenOut = ({ isReviewed, due }: Waits) =>
  `goes out ${[isReviewed && 'once an editor has approved it', due && `at ${due}`].filter(Boolean).join(', and ') || 'in a moment'}.`

const BOTH = 'was changed both here and on Swarm, by another machine or a rollback.'
const removal = ({ handle, slug }: Post) =>
  `but the post stays published. Remove it with "blog unpublish ${handle} ${slug}" or "blog publish --prune".`

const SKIPPED = {
  underscore: 'its name starts with "_". Rename it, or use "blog import"',
  inPostFolder: "it lies in another post's folder, beside or below an index.md. Move it out",
  mdx: 'MDX is not read. Convert it with "blog import"',
  linkedFolder: 'links to folders are not followed. Copy the posts here',
  noKey: 'its key is not here. Use "blog author add" or "blog key import"',
  noAuthor: "it is in no author's folder. Move it to one, or to content/pages/ for a standalone page",
}
export type Skipped = keyof typeof SKIPPED

/** The file's name is the subject of each. */
export const ABOUT_FILE = {
  new: () => 'is new.',
  edited: () => 'has changed.',
  relinked: () => 'is as it was, but something that it refers to has changed.',
  unchanged: () => 'is as it is published.',
  pruned: () => 'is gone or held back, so its post is taken down.',
  notHere: () => 'is published, and not on this machine.',
  ...ranked('leftBehind', { skipped: (v: { why: Skipped }) => `is skipped: ${SKIPPED[v.why]}.` }),
  behind: () =>
    'was changed on Swarm since, by another machine or a rollback, and stays so. "blog pull" fetches that version.',
  rolledBack: () => 'was unpublished or rolled back, and stays so. Edit it to publish it again.',
  earlierVersion: (v: { handle: string; title: string }) =>
    'is an earlier version of its post, and the later one is still published. Nothing here tells whether that is meant. ' +
    `If it is, run: ${postCommand(v)}. If not, run "blog pull". On CI, a clone with git's whole history tells by itself.`,
  handedIn: (v: Waits) =>
    `is handed in, and ${whenOut(v)} Until then it is not on Swarm${v.due ? ', and the host can read it' : ''}.`,
  inInbox: (v: Waits & { failure?: string }) =>
    v.failure
      ? `waits in the inbox, and could not go out yet. ${v.failure}`
      : `waits in the inbox, and ${whenOut(v)}`,
  sentBack: (v: { by: string; note?: string }) =>
    `was sent back by ${v.by}${v.note ? `: "${v.note}"` : ''}. Change it and publish it again. "blog inbox" has any suggested text.`,
  handedElsewhere: (v: { handle: string; title: string }) =>
    `differs from the text that another machine has handed in, which stays. To replace that, run: ${postCommand(v)}`,
  recalledElsewhere: (v: { handle: string; title: string }) =>
    `is no longer in the inbox: another machine has taken it back, or the host has lost it. To publish it after all, run: ${postCommand(v)}`,
  recalled: () => 'is no longer meant to go out as it was handed in, so it is taken out of the inbox.',
  tooLateToRecall: () =>
    'is on its way to the blog as it was handed in. In a moment, "blog unpublish" can take it down.',
  notForInbox: () =>
    `is for members, and such a post cannot be reviewed. Remove "members", or ask the admin to make you an author.`,
  changedOnBothSides: () => BOTH,
  keptBoth: (v: { copies: string[] }) =>
    `${BOTH} The published version is in ${v.copies.join(', ')}. Merge it into yours, delete it, and publish again.`,
  missing: (v: Post) => `is missing, ${removal(v)}`,
  nowHeld: (v: Post) => `is now a draft or scheduled, ${removal(v)}`,
  foreign: (v: Post) => `is from another machine, and stays published. "blog pull ${v.handle}" fetches it.`,
  allGone: (v: { handle: string }) =>
    'has no file of any published post, so nothing was pruned. If the folder was renamed or moved, put it back. ' +
    `To take all those posts down, run "blog publish ${v.handle} --prune --force".`,
  inOtherFolder: (v: { handle: string; folder: string }) =>
    `seems to be in content/${v.folder}/, which is no author's, so it was not pruned. Move it back, or run "blog publish ${v.handle} --prune --force".`,
  retired: () => 'is no longer published, and is now a draft.',
  notAsSigned: () =>
    'is not what was signed, so neither text was sent. "blog publish" sends it as it is now.',
  goneUnsent: (v: Post) =>
    `is gone, so it was not sent. To publish it after all, move it back from .blog/unsent/${v.handle}/.`,
  notSent: () => 'is held back, so what was signed of it before is not sent.',
  notPublished: () => 'is not published.',
  notRestored: (v: { cause: string }) => `was not restored: ${v.cause}`,
  inTheWay: () => 'is a folder, or leads outside content/, so it was not written. Move it away.',
  nameTaken: () => 'is another file of that name. Move or rename it, and pull again.',
  draftCopy: (v: { cause: string }) => `would be held back (${v.cause}), so its copy is a draft.`,
  changedMeanwhile: () => 'changed while the command ran, and was left alone. Run the command again.',
}

const LINK_FAULTS = {
  unsafe: 'is a kind of link that is not allowed, and is left out',
  remote: 'is on another site, so it is shown as a link. Save it beside the post, or set "remoteImages"',
  remoteCover: 'is on another site. Save the cover beside the post',
  remoteAvatar: 'is on another site. Save it in this folder',
  notCaptions: 'is not a .vtt file, so no browser shows it. Convert it to WebVTT',
  notAFile: 'is not a file',
  unpublished: 'leads to a post that is not published. Correct the link',
  noPage: 'is no page of this blog. Correct the link, or give a whole URL',
  noHeading: 'is no heading of this post. Correct the link',
  hidden: "is hidden or outside its author's folder, and is not published. Copy it beside the post",
  outside: 'is a link to a file outside content/, and is not published',
  noFile: 'leads to no file. Correct the link',
  noPicture: 'does not exist. Put it beside the post, or correct the name',
}
export type LinkFault = keyof typeof LINK_FAULTS

export const HOLD_NAMES = {
  draft: 'a draft',
  scheduled: 'scheduled',
  unfinished: 'being edited',
  sign: 'held back',
}

export const PUBLISHING = {
  ...ranked('stopped', {
    slugTaken: (v: { slug: string; other: string }) =>
      `${v.other} has the slug "${v.slug}" already. Rename the file, or set "slug".`,
    reservedSlug: (v: { slug: string }) =>
      `the blog itself uses the address "${v.slug}". Give the page another name.`,
    invalidEntry: (v: { why: string }) => `the post cannot be published: ${v.why}.`,
    badComments: (v: { why: string }) =>
      `its "comments_file" cannot be read: ${v.why}. Correct the file, or remove that line.`,
    invalidProfile: (v: { why: string }) => `${v.why}. Correct it.`,
    unsafeName: () => 'this name is too long, or has a backslash or control character. Rename it.',
    linkOutside: () => 'this is a link to a file outside content/. Copy the file here instead.',
    irregularFile: () => 'this is not a regular file. Remove it.',
    unreadableFile: (v: { code?: string }) =>
      `the file cannot be read (${v.code}). Check that it exists and that you may read it.`,
    unreadableAttachment: (v: { cause: string }) => `a file of the post cannot be read (${v.cause}).`,
    attachmentTooLarge: (v: { name: string; megabytes: number }) =>
      `${v.name} is larger than ${v.megabytes} MB. Make it smaller, or link to it elsewhere.`,
    membersTooLarge: (v: { megabytes: number }) =>
      `a members-only post with its files may be ${v.megabytes} MB at most. Make them smaller.`,
    pointer: (v: { name: string }) =>
      `${v.name} is only a pointer to a file that git keeps elsewhere, so the post stays as it is. ` +
      'Fetch the file with "git lfs pull" or "git annex get". On CI, check out with LFS.',
    pictureMishap: (v: { name: string; cause: string }) => `${v.name}: ${v.cause}`,
    pictureBroken: (v: { name: string }) =>
      `${v.name} can no longer be read as a picture, so the published version stays. Put the picture back, or use --prune.`,
    attachmentGone: (v: { name: string }) =>
      `${v.name} is missing, so the published version stays. Put it back, remove the link, or use --prune.`,
  }),

  ...ranked('missing', {
    brokenLink: (v: { written: string; why: LinkFault }) => `"${v.written}" ${LINK_FAULTS[v.why]}.`,
    linkToHeld: (v: { written: string; held?: keyof typeof HOLD_NAMES }) =>
      `"${v.written}" leads to a post that is ${v.held ? HOLD_NAMES[v.held] : 'not publishable'}, so it is plain text for now.`,
    namesakes: (v: { written: string; files: string[] }) =>
      `"${v.written}" does not exist, and no other file is published for it. If you mean ${v.files.join(' or ')}, write its path.`,
  }),
  foundElsewhere: (v: { written: string; found: string }) =>
    `"${v.written}" is not beside the post, so ${v.found} is published for it. Write that path, or put the right file there.`,
  linkToUnpublished: (v: Post) =>
    `it links to ${v.handle}/${v.slug}, which is now unpublished. Change the link, or let "blog publish" take it out.`,
  notAPicture: (v: { name: string; cause: string }) =>
    `${v.name} cannot be read as an image (${v.cause}). It is published without smaller copies.`,
  largePhoto: (v: { name: string; chunks: number; most: number }) =>
    `${v.name} is large, and costs ${v.chunks.toLocaleString('en')} chunks of postage before its copies. "blog scale" with that file writes one that costs at most ${v.most} in all.`,
  guessedEncoding: () => 'the file is not UTF-8, and was read as Windows-1252. Save it as UTF-8 to be sure.',
  otherByline: (v: { handle: string; names: string }) =>
    `the byline is that of ${v.handle}, whose key signs the post, and not "${v.names}". Write "with" to add a name to it.`,
  badCanonical: (v: { written: string }) =>
    `the canonical address "${v.written}" is not a whole web address, and is passed over. Write it with https:// and the site's name.`,
  needsApproval: (v: { handle: string }) =>
    `${v.handle} is a contributor. What is published here is on Swarm at once, and on the homepage once an editor has approved it.`,
  wasPublic: () => 'the post has been public, and Swarm keeps that version.',
  ...ranked('leftBehind', {
    commentsLeftOut: (v: { lines: number[] }) =>
      v.lines.length === 1
        ? 'the comment that begins here is left out, and stays in the file.'
        : `the comments that begin on lines ${v.lines.slice(0, 20).join(', ')}${v.lines.length > 20 ? ' and further on' : ''} are left out, and stay in the file.`,
  }),
  namesLeftOut: (v: { names: string[] }) =>
    `its earlier name (${v.names.join(', ')}) never left this machine, and is not sent. To keep that address, list it in "aliases".`,
  waitsForLock: (v: { pid: number }) => `Waiting for another blog command (process ${v.pid}) to finish.`,
}

export const aboutComments = ({ file, lines }: { file: string; lines: number[] }) =>
  ({ kind: 'commentsLeftOut', file, line: lines[0], values: { lines } }) as const
