import type { GENERATORS } from '../generators.js'
import type { IMPORTS, OldFile, WhyHidden } from '../imports.js'
import { capitalised, fileName, type Plain } from './table.js'

const HIDDEN: Record<WhyHidden, string> = {
  draft: 'it was one on the old blog',
  inDrafts: 'it was one on the old blog',
  draftSection: 'its whole section was one',
  notDue: 'its date is yet to come',
  expired: 'it has expired',
  notRendered: 'the old blog did not show it',
  unlisted: 'the old blog did not list it',
  undatedName: 'the old blog did not show it',
  languageOff: 'the old blog did not show its language',
  underscore: 'the old blog did not show it',
  notChosen: 'it was not chosen for publishing',
  forMembers: 'it was for members',
  privateBlog: 'the old blog was private',
  reply: "it looks like a reply to somebody's story",
}

const asDraft = (cause: string) => `It is a draft, since ${cause}.`
const theFile = ({ path, isImage }: OldFile) => `The ${isImage ? 'picture' : 'file'} ${fileName(path)}`
const thePicture = (description: string) => (description ? `The picture "${description}"` : 'A picture')
const ADD_IT = 'Open the post to add it.'
const AS_NOTE = 'is kept as a private note, which readers do not see'

export const PLAIN_IMPORTS: Plain<typeof IMPORTS & typeof GENERATORS> = {
  wasHidden: (v) => asDraft(HIDDEN[v.why]),
  wouldBeHeld: () => asDraft('something in it looks private or unfinished'),
  partlyHidden: () =>
    `${asDraft('a part of it was hidden or for members')} Take that out before you publish.`,
  noAuthor: () => asDraft('it names no author'),
  noHtml: () => `${asDraft('the export has no text for it')} Save it once in Ghost, and export again.`,
  noClearDate: () => `${asDraft('it has no clear date')} Give it one under Details.`,
  undated: (v) =>
    `It has no date, and gets the day on which it ${v.hasFileDate ? 'was last saved' : 'is published'}. You can set one under Details.`,
  unreadablePost: () => `${asDraft('its details cannot be read')} They are at the top of its text.`,
  badJsonMatter: () => 'Its details cannot be read.',
  otherMarkup: () => 'It is not written in Markdown, and is not imported.',

  mediaMissing: (v) => `${theFile(v)} did not come with it. ${ADD_IT}`,
  mediaOnSite: (v) => `${theFile(v)} is still on the old site. ${ADD_IT}`,
  mediaInLfs: (v) => `${theFile(v)} had not been downloaded to this computer. ${ADD_IT}`,
  mediaNotFetched: (v) => `${theFile(v)} could not be fetched from the old site. ${ADD_IT}`,
  linkNotImported: (v) => `Its link to "${v.path}" leads to nothing that was imported.`,
  wordsLost: (v) => `This could not be brought over: "${v.words}".`,
  blockDiffers: (v) => `The part that begins "${v.words}" may not look as it did.`,
  pictureLeftOut: (v) =>
    `${thePicture(v.description)} is left out, since ${v.hasKey ? 'its address is private' : "it was only on its writer's computer"}. ${ADD_IT}`,
  pictureNotPasted: (v) =>
    `${thePicture(v.description)} did not come along, since ${v.hasKey ? 'its address is private' : 'the clipboard does not have it'}. Save it as a file, and drop that here.`,
  linkNotPasted: (v) =>
    `The link on "${v.words}" is left out, since its address has an access key. Add it again if every reader may have that.`,
  partNotPasted: () => 'A drawing or a player did not come along. Add a picture of it, or a link.',
  unknownCard: (v) => `Its "${v.name}" card is left out.`,
  notInExport: (v) => `The export does not have its ${v.what}. Take that from the old site.`,
  subscribersMustMove: () =>
    'Those who follow the old blog in a feed reader will not come along by themselves. Tell them in a last post there.',
  oldUrlLost: () => 'This address of the old site leads nowhere now.',

  oldDateUnclear: () => 'Its date is not clear. Check it under Details.',
  itemsDropped: (v) =>
    `${capitalised(v.what === 'old URLs' ? 'old addresses' : v.what)} that are too many or too long are left out: ${v.items.join(', ')}.`,
  titleCut: () => 'Its title is cut short.',
  plainTextOnly: () => 'The export has its text without any formatting.',
  tagAsComment: (v) =>
    `An instruction for the old blog engine ("${v.tag}") ${AS_NOTE}.${v.wraps ? ' The text inside it is shown.' : ''}`,
  elementAsComment: (v) => `A part that cannot be shown ("${v.name}") ${AS_NOTE}.`,
  hiddenAsComment: (v) => `The part that begins "${v.words}" was hidden, and ${AS_NOTE}.`,
  oldCoverElsewhere: () => 'Its cover is on another site, and is not shown. Choose one under Details.',
  oldUrlTaken: (v) => `Its old address "${v.url}" is one that the blog itself uses, and cannot lead to it.`,
  oldUrlIsQuery: (v) =>
    `Its old address "${v.url}" cannot be kept. Links from your other posts do lead to it.`,
  notInSitemap: () => 'The old site may not have shown it. Check that before you publish it.',
  nobodyToRename: (v) => `Nobody is called "${v.name}".`,

  keysDropped: (v) => `Details that only the old blog engine knew are left out: ${v.keys.join(', ')}.`,
  readersComments: (v) => `Its last ${v.count} comments are too many, and are left out.`,
  commentsUnread: () => 'No new comments are added, since those that it has cannot be read.',
  codeInjection: () => 'Its code injection is left out.',
  listPage: () => 'It is a list of posts, and the blog makes its own.',
  noPost: () => 'It is not a post, and is not imported.',
  notBuilt: () => 'It was not part of the old site, and is not imported.',
  otherPostType: () => 'It is neither a post nor a page, and is not imported.',
  inBin: () => 'It was in the bin or never saved, and is not imported.',
  noOldKey: (v) => `It is not imported, since the old blog's folder has no key for ${v.name}.`,

  snippetInCode: (v) =>
    `Its code has "${v.line}", for which the old blog showed another file. Copy that file's text in its place.`,
}
