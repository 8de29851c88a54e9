import { ITS_NAME } from '#problems/plain/setting'
import type { HOLDS } from '../holds.js'
import { fileName, type Plain } from './table.js'

const held = (cause: string) => `This post is held back, since ${cause}.`

/** `private: yes` is "private", `visible: no` is "not visible", and `status: idea` is "idea". */
function markOf({ key, value }: { key: string; value: string }): string {
  if (/^(?:true|yes|on|y|1|x)$/i.test(value)) return key
  return /^(?:false|no|off|n|0)$/i.test(value) ? `not ${key}` : value
}

export const PLAIN_HOLDS: Plain<typeof HOLDS> = {
  flag: (v) => held(`it is marked as "${markOf(v)}"`),
  password: () => held('it was given a password. Waggle has no passwords, so anybody could read it'),
  flagInText: () => held('a line near its top looks like a note that it is not to be published'),
  commentInField: () => held('one of its details has a private note in it, which readers would see'),
  heldTag: (v) => held(`it has the tag "${v.tag}"`),
  heldTitle: (v) => held(`its title says "${v.label}"`),
  heldFolder: (v) => held(`it is kept in a folder called "${v.folder}"`),
  heldName: (v) => held(`${ITS_NAME} says "${v.label}"`),
  conflictCopy: () =>
    `${held('it is a second copy, made when a post was changed in two places')} Move what you need to the other one.`,
  mergeMarkers: () =>
    `${held('it still has two versions of a passage, between marks')} Keep one, and delete the marks.`,
  drawing: () => 'This is a drawing, and no post. Save it as a picture, and add that to a post.',
  noteTemplate: () => `${held('it looks like a template for notes')} Copy its text into a new post.`,
  expired: () => held('the day on which it was set to expire is past, or is before its date'),
  scheduled: () => 'This post is scheduled, and its time has not come yet.',
  copy: (v) =>
    `${held(`it looks like a copy of ${fileName(v.original)}`)} If it is another post, give it another title.`,
  translation: (v) =>
    held(`it is a translation of one that ${v.isForMembers ? 'is for members' : 'is not published'}`),
  unfinished: () => 'This post has been edited. Open it and use Publish when it is ready.',
  oldCopy: (v) => `This post was unpublished on ${v.day}. Use Publish to bring it back.`,
  unclearComment: () =>
    `${held('a private note begins in it and has no clear end')} End the note with --> or delete it.`,
  unclearPercents: () =>
    `${held('"%%" may begin a private note that has no clear end')} Delete it, or mark it as code.`,
  commentOrCode: () =>
    `${held('what looks like a private note is inside a formula or unfinished code')} Move it out, or delete it.`,
  hidingTag: () =>
    `${held('a tag from another blog engine may be meant to hide the text inside it')} Delete the tag, or that text too.`,
}
