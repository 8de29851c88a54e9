/** The extensions of Python-Markdown and PyMdown. Their `!!!` is with the alerts. */

import type { Syntax } from '../../post/tags/tag-parser.js'
import { parseArguments } from '../../post/tags/tag-table.js'
import { shorten } from '../../post/text.js'
import type { Note } from '../convert/model.js'
import { alert } from './alerts.js'
import { bodyOf, elementsWith, hasAttribute, indentedBelow, paragraphs, tab, withheld } from './blocks.js'
import { isHidden } from './unseen.js'

const ICON = /:(?:material|octicons|fontawesome|simple)-[a-z\d-]+:/dg
const ATTRIBUTE = String.raw`(?:[.#][\p{L}_][\p{L}\p{N}_:.-]*|[\w-]+=(?:"[^"\n]*"|'[^'\n]*'|[^\s"'{}]+)|data-[\w-]+)`
const ATTRIBUTES = String.raw`\{:?[ \t]*(?<args>${ATTRIBUTE}(?:[ \t]+${ATTRIBUTE})*)[ \t]*\}`
/** One file, or several between two such lines. */
const SNIPPET = /-+8<-+(?<=^[ \t]*-+8<-+)(?:[ \t]+["'].*|[ \t]*\n(?:.*\n){1,50}?[ \t]*-+8<-+[ \t]*$)/dgm

const attributesAfter = (before: string, becomes: Syntax['becomes'], after = ''): Syntax => ({
  pattern: new RegExp(String.raw`(?=\{)(?<=${before})${ATTRIBUTES}${after}`, 'dgmu'),
  becomes,
})

const label = (written = '') => written.replace(ICON, '').trim()

export const PYTHON_MARKDOWN: Syntax[] = [
  indentedBelow(/===[+!]* +".*" *$/, (tag) => tab(label(/"(.*)"/.exec(tag.written)?.[1]), tag)),
  // /// note | Title, with any options indented below it, up to the next ///.
  {
    pattern:
      /(?=\/{3})(?<=^[ \t]*)(?<marks>\/{3,}) *(?<args>[a-z][\w-]* *(?:\|.*)?)(?:\n[ \t]+[\w-]+:.*)*(?<inner>\n[\s\S]*?)^[ \t]*\k<marks>[ \t]*$/dgm,
    nests: true,
    becomes(tag) {
      const [, type = '', title] = /^([\w-]+) *\|? *(.*)/.exec(tag.written) ?? []
      if (type === 'tab') return tab(label(title), tag)
      if (/caption$|^(?:html|define)$/.test(type)) return paragraphs(bodyOf(tag))
      const given = /\btype: *(\w+)/.exec(tag.opening)?.[1]
      return {
        block: alert(bodyOf(tag), { type: given ?? type, title, fold: type === 'details' ? '-' : '' }),
      }
    },
  },
  // CommonMark needs blank lines to read Markdown inside HTML.
  {
    ...elementsWith((attributes) => hasAttribute(attributes, 'markdown') && !isHidden(attributes)),
    nests: true,
    becomes(tag) {
      const opening = tag.opening.replace(/\s+markdown(?:=(?:"\w*"|'\w*'|\w+))?(?=[\s>])/, '')
      return tag.indent === undefined
        ? opening + tag.content() + tag.closing
        : paragraphs(opening, bodyOf(tag), tag.closing)
    },
  },
  // To CommonMark, a block that begins with such a line is all HTML.
  {
    pattern: /^(?=<)(?<=\n\n|^#.*\n|\uE000\n)<(?:br|hr|img)\b[^<>\n]*>[ \t]*\n(?=[^\s<])/dgm,
    becomes: ({ source }) => `${source}\n`,
  },
  // Of all attributes, a heading's id and a picture's size mean something here.
  attributesAfter(
    '^[ \\t]*#{1,6} .* ',
    ({ written }) => /(?<!\S)#[^\s]+/.exec(written)?.[0].replace(/.+/, '{$&}') ?? '',
    '$',
  ),
  attributesAfter(String.raw`!\[[^\]\n]*\]\([^\n{]*\)`, ({ written }) => {
    const args = parseArguments(written)
    const sizes = ['width', 'height'].filter((key) => /^\d+(?:px|%)?$/.test(args[key] ?? ''))
    return sizes.length > 0 ? `{${sizes.map((key) => `${key}=${args[key]}`).join(' ')}}` : ''
  }),
  attributesAfter('^[ \\t>]*', () => '', '[ \\t]*$'),
  attributesAfter(String.raw`[)\]*_:\uE000]`, () => ''),
  { pattern: ICON },
  { pattern: SNIPPET, becomes: withheld },
  // ++ctrl+alt+del++
  {
    pattern: /(?<![\w+])\+\+(?<args>[a-z\d-]+(?:\+[a-z\d-]+)*)\+\+(?![\w+])/dg,
    becomes: ({ written }) =>
      written.replace(/([^+])([^+]*)/g, (_, first, rest) => `<kbd>${first.toUpperCase()}${rest}</kbd>`),
  },
]

/** A fence may have its language in braces, as `{ .sh .no-copy }`, and its code in another file. */
export const withPlainFences = (text: string, note: Note): string =>
  text.replace(
    /^([ \t]*(`{3,}|~{3,}))([^`\n]*)(\n[\s\S]*?^[ \t]*\2[ \t]*)$/gm,
    (_, start, _marks, info, code) => {
      for (const [line] of code.matchAll(SNIPPET))
        note({
          kind: 'snippetInCode',
          values: { line: shorten(line.replace(/\s+/g, ' ').replaceAll('"', "'"), 80) },
        })
      return start + (/^ *\{ *\.([\w#+-]+)/.exec(info)?.[1] ?? info) + code
    },
  )
