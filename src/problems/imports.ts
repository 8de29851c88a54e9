/** What an import could not bring over as it was. */

import { ranked } from './rank.js'

/** Why the old site did not show a post. */
const HIDDEN = {
  draft: 'it is a draft there',
  inDrafts: 'it is in _drafts',
  draftSection: 'its section is a draft',
  notDue: 'it is not due yet',
  expired: 'it has expired',
  notRendered: 'it is not rendered',
  unlisted: 'it is in no list',
  undatedName: 'its name has no date, so Jekyll passed it over',
  languageOff: 'its language is turned off',
  underscore: 'its name starts with "_"',
  notChosen: 'it does not say "publish: true"',
  forMembers: 'it is for members',
  privateBlog: 'the blog is private',
  reply: "it looks like a reply to somebody's story",
}
export type WhyHidden = keyof typeof HIDDEN

type Cause = { cause: string }
export type OldFile = { path: string; isImage: boolean }

const asDraft = (cause: string) =>
  `it arrives as a draft, since ${cause}. Remove "draft: true" to publish it.`
const theFile = ({ path, isImage }: OldFile) => `the ${isImage ? 'image' : 'file'} "${path}"`
type Picture = { description: string; hasKey: boolean }
const thePicture = ({ description }: Picture) =>
  description ? `the picture "${description}"` : 'the picture with no description'
const WITH_MEDIA = 'Import again with --media <its folder>'

export const IMPORTS = {
  ...ranked('stopped', {
    wasHidden: (v: { why: WhyHidden }) => asDraft(HIDDEN[v.why]),
    /** `cause` is that of a hold. */
    wouldBeHeld: (v: Cause) => asDraft(v.cause),
    partlyHidden: () =>
      'it arrives as a draft, since a part of it was hidden or for members. Take that out, and remove "draft: true".',
    noAuthor: () =>
      'it arrives as a draft, since it names no author. Move it to its author\'s folder, and remove "draft: true".',
    noHtml: () =>
      'it arrives as a draft, since the export has no text for it that can be read. Save it once in Ghost, and export again.',
    noClearDate: () =>
      'it arrives as a draft, since it has no clear date. Give it one, and remove "draft: true".',
    undated: (v: { hasFileDate: boolean }) =>
      `it has no date, and gets that of its ${v.hasFileDate ? 'file' : 'first publish'}. Set "date" in its front matter.`,
    unreadablePost: (v: Cause) => `it cannot be read, so all of the file is kept in a draft: ${v.cause}`,
    badJsonMatter: () => 'its front matter is not valid JSON.',
    otherMarkup: () => 'is not Markdown, and is not imported. Convert it with Pandoc, and import again.',
  }),

  ...ranked('missing', {
    mediaMissing: (v: OldFile) => `${theFile(v)} is missing. ${WITH_MEDIA}, or with --url and --download.`,
    mediaOnSite: (v: OldFile) => `${theFile(v)} is missing. ${WITH_MEDIA}, or add --download.`,
    mediaInLfs: (v: OldFile) =>
      `${theFile(v)} is missing, since Git LFS has not fetched it. Run "git lfs pull", and import again with --media <its folder>.`,
    mediaNotFetched: (v: OldFile & Cause) =>
      `${theFile(v)} could not be fetched (${v.cause}). ${WITH_MEDIA}.`,
    linkNotImported: (v: { path: string; isByName: boolean }) =>
      `the link "${v.path}" leads to nothing that was imported. ${v.isByName ? 'Its text stays.' : 'With --url it would lead to the old site.'}`,
    wordsLost: (v: { words: string }) => `this could not be converted, and is left out: "${v.words}".`,
    blockDiffers: (v: { words: string }) =>
      `the part that begins "${v.words}" does not look as it did. Compare the two, and mend it.`,
    pictureLeftOut: (v: Picture) =>
      `${thePicture(v)} is left out, since ${v.hasKey ? 'its address has an access key. That is kept as a comment' : "it was a file on its writer's computer"}. Save it beside the post.`,
    pictureNotPasted: (v: Picture) =>
      `${thePicture(v).replace('t', 'T')} did not come along, since ${v.hasKey ? 'its address is private' : 'the clipboard does not have it'}. Save it as a file, and drop that here.`,
    linkNotPasted: (v: { words: string }) =>
      `The link on "${v.words}" is left out, since its address has an access key. Add it again if every reader may have that.`,
    partNotPasted: () => 'A drawing or a player did not come along. Add a picture of it, or a link.',
    unknownCard: (v: { name: string }) =>
      `its "${v.name}" card is left out. Save the post once in Ghost, and export again.`,
    notInExport: (v: { what: string }) =>
      `the export does not have its ${v.what}. Take that from the old site.`,
    subscribersMustMove: () =>
      "the old feed's address cannot lead here, so its subscribers must move. Tell them in a last post there.",
    oldUrlLost: () =>
      'this address of the old site leads nowhere now. If it was a post, add it to its "aliases".',
  }),

  oldDateUnclear: (v: Cause) => `its date is not clear: ${v.cause}`,
  itemsDropped: (v: { what: 'tags' | 'authors' | 'old URLs'; items: string[] }) =>
    `these ${v.what} are past a limit, or not valid: "${v.items.join(', ')}".`,
  titleCut: () => 'its title is cut short.',
  plainTextOnly: () => 'the export has no HTML for it, so only its plain text is imported.',
  tagAsComment: (v: { tag: string; wraps?: boolean }) =>
    `the tag "${v.tag}" has no equivalent, and is kept as a comment. ${v.wraps ? 'The text inside it is shown. ' : ''}Write Markdown in its place.`,
  elementAsComment: (v: { name: string }) =>
    `a "<${v.name}>" element cannot be shown, and is kept as a comment.`,
  hiddenAsComment: (v: { words: string }) =>
    `the part that begins "${v.words}" was hidden, and is kept as a comment.`,
  oldCoverElsewhere: (v: { url: string }) =>
    `the cover "${v.url}" is on another host, and is not shown. Save it beside the post, or try --download.`,
  oldUrlTaken: (v: { url: string }) =>
    `its old address "${v.url}" is one that the blog itself uses, and cannot lead to it.`,
  oldUrlIsQuery: (v: { url: string }) =>
    `its old address "${v.url}" cannot be kept, since it is no path. Links to it from other posts do lead to it.`,
  notInSitemap: () => 'it is not in the sitemap. Make it a draft if the old site did not show it.',
  nobodyToRename: (v: { name: string }) => `nobody is called "${v.name}".`,

  ...ranked('leftBehind', {
    keysDropped: (v: { keys: string[] }) =>
      `the front matter keys "${v.keys.join(', ')}" have no equivalent, and are left out.`,
    readersComments: (v: { count: number }) =>
      `its last ${v.count} comments are past the limit, and are not imported.`,
    commentsUnread: (v: { link: string }) =>
      `no new comments are added, since "${v.link}" is missing or damaged. Mend it, and import again.`,
    codeInjection: () => 'its code injection is not imported.',
    listPage: () => 'is a list page, and is not imported.',
    noPost: () => 'is no post, and is not imported. To bring it after all, import its folder by itself.',
    notBuilt: () => 'was not part of the old site, and is not imported.',
    otherPostType: () => 'is neither a post nor a page, and is not imported.',
    inBin: () => 'is in the bin or was never saved, and is not imported.',
    noOldKey: (v: { name: string }) => `is not imported, because config.json has no key for ${v.name}.`,
  }),
}
