/** Faults in a file's text, and what in it is not shown as its writer may expect. */

import { ranked } from './rank.js'

type Written = { written: string }
type Key = { key: string }
type Why = { why: string }
type Limit = { limit: number }

const FILE = {
  utf32: () => 'the file is in UTF-32. Save it as UTF-8.',
  notText: () => 'the file is not text. Save it as UTF-8.',
  unknownEncoding: () => 'the file is not valid UTF-8, and its encoding cannot be told. Save it as UTF-8.',
  emptyFile: () => 'the file is empty. Write something in it, or delete it.',
  postTooLarge: (v: { megabytes: number }) =>
    `the post is larger than ${v.megabytes} MB. Split it, or move data into files beside it.`,
}

const FRONT_MATTER = {
  strayMatter: () =>
    'this looks like front matter, but the file does not start with any. Put it first, as "key: value" between two lines of ---.',
  endlessMatter: (v: { fence: string }) => `the front matter never ends. Close it with a line of ${v.fence}.`,
  badYaml: (v: Why) =>
    `the front matter is not valid YAML (${v.why}). Write "key: value", with odd values in quotes.`,
  badYamlValue: (v: Why) => `the front matter is not valid YAML (${v.why}). Put the value in quotes.`,
  badToml: (v: Why) => `the front matter is not valid TOML (${v.why}). Write key = "value".`,
  notFields: () => 'the front matter must be lines of "key: value".',
  keyTwice: (v: Key) => `"${v.key}" is given twice. Remove one.`,
  fixedField: (v: Key) =>
    `"${v.key}" is written in a way that cannot be changed from here. Change it in the file.`,
}

const VALUES = {
  notOneValue: (v: Key) => `"${v.key}" must be one value. Put it in quotes.`,
  longValue: (v: Key & Limit) => `"${v.key}" is over ${v.limit} characters long. Shorten it.`,
  notFlag: (v: Key & Written) => `"${v.key}" is "${v.written}". Write true or false.`,
  notList: (v: Key) => `"${v.key}" must be a plain list, such as [one, two].`,
  longList: (v: Key & Limit) => `"${v.key}" has more than ${v.limit} items. Remove some.`,
  longName: (v: Written & Limit) => `"${v.written}" is over ${v.limit} characters long.`,
  slugIsPath: (v: Written & { slug: string }) =>
    `the slug "${v.written}" is a path. Write a name, such as "${v.slug}".`,
  notLanguage: (v: Written) => `"${v.written}" is not a language code. Write one such as en, de or pt-BR.`,
  notAlias: (v: Written) => `the alias "${v.written}" is not a path. Write old-slug or /2019/old-post/.`,
  notDate: (v: Written) =>
    `"${v.written}" is not a date. Write it like 2025-03-04 or 2025-03-04 15:30 +01:00.`,
  noSuchDate: (v: Written) =>
    `"${v.written}" is not a day and time that exists. Write it like 2025-03-04 or 2025-03-04 15:30.`,
  ambiguousDate: (v: Written & { months: string[]; days: string[] }) =>
    `"${v.written}" is ambiguous: it could be ${v.months.join(' or ')}. Write ${v.days.join(' or ')}.`,
}

const BODY = {
  tooDeep: (v: Limit) => `the post is nested more than ${v.limit} levels deep. Flatten it.`,
  tooMuchHtml: () => 'the post renders to too much HTML. Split it.',
  tooManyLinks: (v: Limit) => `the post has over ${v.limit} links and images. Split it.`,
  tooMuchMemory: (v: Limit) => `the post needs over ${v.limit} MB to render. Simplify or split it.`,
  tooSlow: (v: Limit) =>
    `the post takes over ${v.limit} s of processor time to render. Simplify or split it.`,
  unrenderable: (v: Why) => `the Markdown cannot be rendered (${v.why}).`,
  tooIntricate: () => 'the post is too intricate to tell its code from its text. Simplify or split it.',
}

/** What the renderer does not understand. The post is published all the same. */
export const NOTICES = {
  templateTag: (v: Written) =>
    `"${v.written}" is a template tag with no equivalent here, and is shown as written. Replace it, or put it in backticks.`,
  badTex: (v: Written & Why) =>
    `"${v.written}" is not valid TeX (${v.why}), and is shown as written. Correct it, or write a dollar sign as \\$.`,
  inlineFootnote: (v: Written) =>
    `"${v.written}" is a footnote in the line, and is shown as written. Write [^1], and "[^1]: text" below.`,
  badDiagram: (v: Written & Why) =>
    `"${v.written}" cannot be drawn (${v.why}), and is shown as code. Correct it, or put a picture in its place.`,
  unknownDiagram: (v: Written) =>
    `"${v.written}" cannot be drawn (only flowcharts, XY charts, and state, sequence, class and ER diagrams can be), and is shown as code. Correct it, or put a picture in its place.`,
  embeddedNote: (v: Written) =>
    `"${v.written}" embeds another note, and is shown as a link to it. Copy the text here, or remove the "!".`,
}

export const TEXT = {
  /** For a cause that has words of its own, such as a schema's. */
  faulty: (v: { cause: string }) => v.cause,
  ...ranked('stopped', { ...FILE, ...FRONT_MATTER, ...VALUES, ...BODY }),
  ...NOTICES,
}
