/** Why a post stays on this machine: each kind gives the cause, and the way to publish after all. */

const REMOVE = 'Remove that to publish it'
const OVERRULE = 'Remove that, or add "publish: true" to the front matter, to publish it'

type Named = {
  handle: string
  title: string
}

export const postCommand = ({ handle, title }: Named): string =>
  `blog post ${handle} ${JSON.stringify(title)}`

export const HOLDS = {
  flag: (v: { key: string; value: string; isForMembers: boolean }) => ({
    cause: `it says "${v.key}: ${v.value}"`,
    fix: REMOVE + (v.isForMembers ? ', or write "members: true" at the top to encrypt it' : ''),
  }),
  password: () => ({ cause: 'it has a password', fix: REMOVE }),
  flagInText: (v: { written: string }) => ({
    cause: `it says "${v.written}" outside its front matter`,
    fix: OVERRULE,
  }),
  commentInField: () => ({
    cause: 'its front matter has a comment that would be published, since only # makes one there',
    fix: OVERRULE,
  }),
  heldTag: (v: { tag: string }) => ({ cause: `it has the tag "${v.tag}"`, fix: OVERRULE }),
  heldTitle: (v: { label: string }) => ({ cause: `its title says "${v.label}"`, fix: OVERRULE }),
  heldFolder: (v: { folder: string }) => ({
    cause: `it is in a folder called "${v.folder}"`,
    fix: 'Move it out to publish it',
  }),
  heldName: (v: { label: string }) => ({
    cause: `its name has "${v.label}" in it`,
    fix: 'Rename it to publish it',
  }),
  conflictCopy: () => ({
    cause: 'it looks like a conflict copy',
    fix: 'Merge it into the post and delete it, or rename it to publish it',
  }),
  mergeMarkers: () => ({
    cause: 'it has the markers of an unfinished merge',
    fix: 'Finish the merge, or put them in a code block, to publish it',
  }),
  drawing: () => ({ cause: 'it is a drawing', fix: 'Export it as a picture, and put that in a post' }),
  noteTemplate: () => ({
    cause: 'it looks like a template for notes',
    fix: 'Move it out of its folder to publish it',
  }),
  expired: () => ({ cause: 'it is past its "expiryDate", or will be by its date', fix: REMOVE }),
  scheduled: (v: { due: string; now: string }) => ({
    cause: `it is scheduled for ${v.due}, and this machine's clock says ${v.now}`,
    fix: 'Run "blog publish" once it is due, or correct the date or the clock',
  }),
  copy: (v: { original: string }) => ({
    cause: `it looks like a copy of ${v.original}`,
    fix: 'Merge and delete it, or rename it to publish it',
  }),
  translation: (v: { original: string; isForMembers: boolean }) => ({
    cause: `its original, ${v.original}, ${v.isForMembers ? 'is for members' : 'is held back'}`,
    fix: 'Add "publish: true" to the front matter to publish it',
  }),
  unfinished: (v: Named) => ({
    cause: 'it has an unfinished edit in the studio',
    fix: `Publish it there, or with: ${postCommand(v)}`,
  }),
  oldCopy: (v: Named & { day: string }) => ({
    cause: `the post was unpublished on ${v.day}, and this file is from before then`,
    fix: `Publish it again with: ${postCommand(v)}`,
  }),
  unclearComment: () => ({
    cause: 'a comment begins here, and its end cannot be told',
    fix: 'Close it in this paragraph, give it lines of its own, or put it in backticks',
  }),
  unclearPercents: () => ({
    cause: 'it cannot be told whether the "%%" here begins a comment, or where that ends',
    fix: 'Write a comment as <!-- … -->, and put any other "%%" in backticks',
  }),
  commentOrCode: () => ({
    cause:
      'what looks like a comment here is inside a formula, or after a tag such as <pre> that is never closed',
    fix: 'Move the comment out, close the tag, or put it in backticks',
  }),
  hidingTag: () => ({
    cause: 'a template tag here may be meant to hide the text inside it',
    fix: 'Remove the tag to show that text, or put it between <!-- and --> to leave it out',
  }),
}
