import type { TEXT } from '../text.js'
import { plainSentences } from './sentences.js'
import type { Plain } from './table.js'

const RESAVE = 'Open it in the program that made it, and save it as UTF-8 text.'
const SPLIT = 'Split it into two posts.'
const AT_TOP = 'The details at the top of the text'
const EACH = 'Each has a line of its own, such as title: "My post".'

const detail = (key: string) => `The detail "${key}"`

export const PLAIN_TEXT: Plain<typeof TEXT> = {
  faulty: (v) => plainSentences(v.cause),

  utf32: () => `This post is saved in a form that cannot be read. ${RESAVE}`,
  notText: () => `This is not a text. ${RESAVE}`,
  unknownEncoding: () => `Some letters of this post cannot be made out. ${RESAVE}`,
  emptyFile: () => 'This post is empty. Write something in it, or delete it.',
  postTooLarge: (v) => `The text is larger than ${v.megabytes} MB. ${SPLIT}`,

  strayMatter: () =>
    'A line of the text looks like one of the details of a post, and readers would see it. Delete it, or mark it as code.',
  endlessMatter: (v) => `${AT_TOP} have no end. Put a line of ${v.fence} after the last one.`,
  badYaml: () => `${AT_TOP} cannot be read. ${EACH}`,
  badYamlValue: () => `${AT_TOP} cannot be read. Put what follows the colon in quotation marks.`,
  badToml: () => `${AT_TOP} cannot be read. Each has a line of its own, such as title = "My post".`,
  notFields: () => `${AT_TOP} cannot be read. ${EACH}`,
  keyTwice: (v) => `${detail(v.key)} is given twice at the top of the text. Delete one.`,
  fixedField: (v) =>
    `${detail(v.key)} was written in a way that the studio cannot change. Change it in the program that wrote it.`,

  notOneValue: (v) => `${detail(v.key)} has several values, and can have only one.`,
  longValue: (v) => `${detail(v.key)} is over ${v.limit} characters long. Shorten it.`,
  notFlag: (v) => `${detail(v.key)} is "${v.written}", and can only be yes or no.`,
  notList: (v) => `${detail(v.key)} is not a simple list.`,
  longList: (v) => `${detail(v.key)} has more than ${v.limit} items. Remove some.`,
  longName: (v) => `"${v.written}" is over ${v.limit} characters long. Shorten it.`,
  slugIsPath: (v) => `"${v.written}" cannot be the end of the post's address.`,
  notLanguage: (v) => `"${v.written}" is not the code of a language, such as en, de or pt-BR.`,
  notAlias: (v) => `"${v.written}" cannot be an earlier address of this post.`,
  notDate: (v) => `"${v.written}" is not a date.`,
  noSuchDate: (v) => `There is no such day or time as "${v.written}".`,
  ambiguousDate: (v) => `The date "${v.written}" could be in ${v.months.join(' or ')}.`,

  tooDeep: (v) => `Lists or quotes are nested more than ${v.limit} deep. Flatten them.`,
  tooMuchHtml: () => `This post makes too large a page. ${SPLIT}`,
  tooManyLinks: (v) => `This post has over ${v.limit} links and pictures. ${SPLIT}`,
  tooMuchMemory: () => `This post is too large or too intricate to make a page of. ${SPLIT}`,
  tooSlow: () => `This post takes too long to make a page of. ${SPLIT}`,
  unrenderable: () => 'No page can be made of this text. Undo the last change, or split the post.',
  tooIntricate: () => `This post is too intricate to tell its code from its text. ${SPLIT}`,

  templateTag: (v) =>
    `"${v.written}" is an instruction for another blog engine, and readers would see it as it is. Replace it, or mark it as code.`,
  badTex: (v) => `"${v.written}" is taken for a formula, and has a mistake (${v.why}). It is shown as it is.`,
  inlineFootnote: (v) => `"${v.written}" is not made into a footnote, and is shown as it is.`,
  badDiagram: (v) =>
    `The diagram "${v.written}" cannot be drawn, and is shown as code. Correct it, or put a picture in its place.`,
  unknownDiagram: (v) =>
    `The diagram "${v.written}" is of a kind that cannot be drawn, and is shown as code. Put a picture in its place.`,
  embeddedNote: (v) => `"${v.written}" is shown as a link to that note. To show its text, copy it here.`,
}
